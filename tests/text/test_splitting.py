import pytest
from hypothesis import given
from hypothesis import strategies as st

from kyusu.text.sentences import split_sentences

# A bar marks each split.
CASES = """
雨だ。|帰ろう！？|うん
「雨だ。帰ろう。」と言った。|次。
他说：“我走了。”|她没回答。
他问：“你去吗？”|她没回答。
他那句“我走了。”的意思很清楚。
「おはよう。」|「おはよう。」|二人は笑った。
「行こう。」|とても寒かった。
「行く？」|はい。
「元気？」は、挨拶だ。
「もう嫌だ。」がいつもの口癖だ。
「『行く。』と言った。」|次。
本当？と聞いた。
本当？　と聞いた。
え！？って思った。
本当？|ところで、明日は？
本当？　|行こう。　|うん
行く。と言った。
雨だ。|とんぼが飛ぶ。
彼は"行く。"と言った。
彼は"行く。待て。"と言った。|"来い。"|次。
彼は｢行く｡｣と言った｡
彼は'行く。'と言った。
他说'走吧。'|她没回答。
標語は「美味しく！」。|次だ。
映画「走れ！」公開。
これは（注意せよ。)重要だ。
（注意せよ。）|次だ。
1) 雨だ。|「閉じない。|次だ。
楽しい！😊|またね。（笑）|次だ。[1]|終わり。
好き！👩\u200d👩\u200d👧|次‼\ufe0f|終わり
モーニング娘。が好き。|Yahoo!ニュースを読む。
https://example.com/?検索 を開く。
答えは100．|次へ進む．
３．１４です．|はい
1. はじめに
２．１．背景
Ｑ．質問です。|Ａ．答えです。
手順：1. 洗う 2. 切る
ジョン・Ｆ．ケネディとＭｒ．Ｃｈｉｌｄｒｅｎ。
示した. |次に述べる.|終わり
そう...でも違う。
Node.jsとVer.2を使う。
비가 온다. |집에 가자.
So did I. |We left.
So did I. |John left.
Ask John I. Smith.
Prof. Kim came.
Mrs. Brown and Gen. Lee met J. A. Smith. |It rained, e.g. Monday.
I left the U.S. |We met the U.S. Army.
Pens, ink, etc. |Thanks.
Acme Inc. Chairman Lee spoke at 5 p.m. on Monday.
See Fig. 2 of Feb. 12 now. |It rained. |3 left.
See Vol. XVII. |No. |It is No. 5.
I met Tom. |He's Al's. |Bob left.
It is 5 km. from here.
it rained. |we left.
Keep it at 25 °C. |Do not freeze.
"Why?" he asked. |"Go. Now." |She left.
He said “Go. Now.” and left.
A 5" nail. |A 6" nail.
It rained (a lot. Really). |We left.
Well... maybe. |Fine! :) |Bye.
Steps: 1. Wash 2. Cut. |Done.
Go to example.com. |http://example.com/a.b is new.
M. Dupont dit : « Quoi ? Non ! » |Il part.
Er sagte „Geh. Jetzt.“ |Sie ging.
Это А. С. Пушкин. |Он поэт.
เกิด พ.ศ. 2540 ที่ กทม. เมื่อวาน
यह है। |वह है।
""".strip().split("\n")


@pytest.mark.parametrize("case", [*CASES, ""])
def test_split_sentences(case):
    assert split_sentences(case.replace("|", "")) == case.split("|")


def test_a_bracket_left_open_too_long_protects_nothing():
    assert len(split_sentences("「" + "雨だ。" * 100 + "」")) == 1
    assert len(split_sentences("「" + "雨だ。" * 200 + "」")) == 200


@given(st.text('。．.!?「」()» "aAI12²:と猫\u200d\u3000'))
def test_splitting_loses_nothing(line):
    pieces = split_sentences(line)
    assert "".join(pieces) == line
    assert all(piece.strip() for piece in pieces) or not line.strip()


@pytest.mark.parametrize("unit", [".", ". ", "A. ", " 2. ", "「", "「。)", '。"', "a", "?猫"])
def test_hostile_lines_end(unit):
    """A rule that went back over the line would not finish these."""
    line = f"x. {unit * 30_000}y"
    assert "".join(split_sentences(line)) == line
