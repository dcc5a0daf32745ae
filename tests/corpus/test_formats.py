"""The formats of other tools, each as its own tool defines it."""

import json

import pytest

from kyusu import DataError
from kyusu.corpus.types import STAR
from kyusu.lexicon.settings import Fields
from treebank import conllu


def words(corpus):
    return [(word.surface, *word.features) for s in corpus.sentences for word in s.words]


def test_kytea(read):
    corpus = read(
        "猫/名詞/ネコ \\ /空白/UNK 1\\/2/名詞/ハンブン&イチニ A\\&B/名詞/UNK \\\\/記号 //記号/／"
    )
    assert (corpus.format, corpus.fields) == ("kytea", Fields([0], reading=1))
    assert corpus.sentences[0].text == "猫 1/2A&B\\/"
    assert words(corpus) == [
        ("猫", "名詞", "ネコ"),
        ("1/2", "名詞", "ハンブン"),
        ("A&B", "名詞", "*"),
        ("\\", "記号", "*"),
        ("/", "記号", "／"),
    ]


@pytest.mark.parametrize(
    ("text", "fields"),
    [
        ("猫/名詞/普通名詞/ねこ が/助詞/格助詞/が", Fields([0, 1], reading=2)),
        ("猫/ねこ/名詞 が/が/助詞", Fields([1], reading=0)),
        ("猫/名詞/猫/ねこ 見/動詞/見る/み", Fields([0], lemma=1, reading=2)),
        ("the/the/DT dogs/dog/NNS ././.", Fields([1], lemma=0)),
        ("the/DET/DT dogs/NOUN/NNS ./PUNCT/.", Fields([0, 1])),
        ("猫/名詞 \\ /空白 犬/名詞", Fields([0])),
    ],
)
def test_the_levels_of_kytea_are_told_by_their_looks(read, text, fields):
    assert read(text).fields == fields


def test_partial_annotation_is_read_only_if_it_is_complete(read):
    corpus = read("こ-れ/代名詞/これ|は/助詞/は|\\--1/名詞/まいなすいち\n")
    assert [word[:2] for word in words(corpus)] == [
        ("これ", "代名詞"),
        ("は", "助詞"),
        ("-1", "名詞"),
    ]
    assert words(read("こ-れ|は|本\n")) == [("これ",), ("は",), ("本",)]
    for text in (
        "こ-れ|は\nこ れ は|ペ-ン/名詞|で す\n",
        "猫/名詞/ねこ が/助詞/が\n犬/名詞/いぬ だ\n",
    ):
        with pytest.raises(DataError, match=r"corpus:2: .*partial annotation"):
            read(text)


@pytest.mark.parametrize("mark", "/_|#\\^")
def test_a_tag_after_any_mark(read, mark):
    expected = [("The", "DT"), ("and/or", "CC"), ("a_b", "NN"), (mark, "SYM"), ("#", "#")]
    corpus = read(" ".join(map(mark.join, expected)))
    assert (corpus.format, words(corpus)) == ("tagged", expected)


def test_tags_in_other_scripts_and_a_word_without_one(read):
    assert words(read("我_r 爱_v 北京_ns")) == [("我", "r"), ("爱", "v"), ("北京", "ns")]
    assert words(read("我|r 北京|ns")) == [("我", "r"), ("北京", "ns")]
    assert words(read("猫_名詞 。_特殊")) == [("猫", "名詞"), ("。", "特殊")]
    assert words(read("dog_NN")) == [("dog", "NN")]
    with pytest.raises(DataError, match="corpus:2: expected word_TAG, not 'ran'"):
        read("The_DT old_JJ dog_NN\nIt_PRP ran ._.\n")


@pytest.mark.parametrize("end", ["\n", "  \n"])
def test_words_between_bars(read, end):
    lines = ["แมว|กิน| |<NE>สม ชาย</NE>|<AB>กม.</AB>|10|20|", "|<POEM>ปลา|นอน", "ฝน</POEM>|", ""]
    corpus = read(end.join(lines))
    assert corpus.format == "bars"
    assert [s.text for s in corpus.sentences] == ["แมวกิน สม ชายกม.1020", "ปลานอน", "ฝน"]
    assert [w for (w,) in words(corpus)][:4] == ["แมว", "กิน", "สม ชาย", "กม."]


@pytest.mark.parametrize(
    ("line", "text"),
    [("แมว|กิน|ปลา", "แมวกินปลา"), ("the|cat|sat", "the cat sat"), ("猫 | が | 走る", "猫が走る")],
)
def test_bars_without_spaces_as_tokens(read, line, text):
    (sentence,) = read(line).sentences
    assert (sentence.text, len(sentence.words)) == (text, 3)


UNIDIC = """\
東京\tトーキョー\tトウキョウ\tトウキョウ\t名詞-固有名詞-地名-一般\t\t\t0
は\tワ\tハ\tは\t助詞-係助詞\t\t\t
通っ\tトーッ\tトオル\t通る\t動詞-一般\t五段-ラ行\t連用形-促音便\t1
10\t10\t10\t10\t名詞-数詞\t\t\t0
。\t\t\t。\t補助記号-句点\t\t\t
"""


@pytest.mark.parametrize(
    "text",
    [
        UNIDIC + "EOS\n",
        "\n".join(line.rstrip() for line in UNIDIC.split("\n")),
        "B" + "".join(f"\t{line}\n" for line in UNIDIC.split("\n")[:-1]),
    ],
    ids=["default", "trimmed", "chamame"],
)
def test_what_unidic_lite_prints(read, text):
    corpus = read(text)
    assert (corpus.format, corpus.fields) == ("unidic", Fields([0, 1, 2, 3], 4, 5, 6, 7, 8))
    assert (
        ",".join(words(corpus)[2])
        == "通っ,動詞,一般,*,*,五段-ラ行,連用形-促音便,通る,トオッ,トーッ"
    )
    assert [word[8] for word in words(corpus)] == ["トウキョウ", "ハ", "トオッ", "10", "*"]


def test_the_other_formats_of_full_unidic(read):
    line = "\tは\tは\tハ\tハ\t助詞-係助詞\t\t\tは\tワ\t和\t29321\n"
    corpus = read(f"B{line}{line}BB{line}")
    assert [len(sentence.words) for sentence in corpus.sentences] == [2, 1]
    assert words(corpus)[0] == ("は", "助詞", "係助詞", *"****", "は", "ハ", "ワ")
    assert words(read("surface::\tpos1:記号\tpos2:\tpos3:a,b\nEOS\n")) == [
        (":", "記号", "*", "a,b")
    ]


@pytest.mark.parametrize(
    ("line", "text"),
    [
        ("Blue Moon を 飲む", "Blue Moonを飲む"),
        ("A 4 の 紙 を 10 20 枚", "A4の紙を10 20枚"),
        ("Blue Moon Cafe Bar へ 行く", "Blue Moon Cafe Bar へ行く"),
        ("東京 \u3000 都 ", "東京\u3000都"),
        ("円 は " + "1 2 " * 6, "円は" + "12" * 6),
    ],
)
def test_spaces_come_back_where_words_would_run_together(read, line, text):
    assert read(line).sentences[0].text == text


def juman(*fields, notes="NIL"):
    return f"{' '.join(fields * (3 // len(fields)))} 特殊 1 記号 5 * 0 * 0 {notes}\n"


def test_juman_escapes_only_whole_fields(read):
    printed = ["C:\\temp", "\\t", "a\\#b", "\\␣", "\\#", "(^ ^)", "^\\ ^", "\\\\"]
    corpus = read("".join(map(juman, printed)))
    assert corpus.sentences[0].text == "C:\\temp a\\#b #(^ ^)^ ^\\\\"
    assert all(word[0] == word[5] == word[6] for word in words(corpus))


def test_juman_marks_that_were_half_width(read):
    marked = [juman(mark, notes='"品詞推定:特殊 元半角"') for mark in "”＜\u3000＞"]
    assert read("".join([*marked, juman("”"), juman("＜")])).sentences[0].text == '"< >”＜'


def test_a_star_as_the_lemma(read):
    short = read("# S-ID:1\n* 0 -1D\n＊ ＊ * 特殊 記号 * *\n猫 ねこ * 名詞 普通名詞 * *\nEOS\n")
    assert [word[5] for word in words(short)] == ["＊", "猫"]
    assert words(read(juman("＊", "＊", "*")))[0][5] is STAR
    rows = words(read(conllu("1 * * X _ _ _ _ _ _\n2 * _ X _ _ _ _ _ _\n")))
    assert [row[3] is STAR for row in rows] == [True, False]


def test_only_space_after_itself_joins_words(read):
    notes = ["CorrectSpaceAfter=No", "A=b|SpaceAfter=No|C=d", "Note=SpaceAfter=No", "_"]
    rows = [f"{n} w _ X _ _ _ _ _ {note}\n" for n, note in enumerate(notes, 1)]
    assert read(conllu("".join(rows))).sentences[0].text == "w ww w"


def test_json_has_a_space_wherever_its_offsets_leave_a_gap(read):
    text = "a\u200bb\u3000c"
    tokens = [{"surface": text[at], "start": at, "end": at + 1} for at in (0, 2, 3, 4)]
    assert read(json.dumps({"text": text, "tokens": tokens})).sentences[0].text == "a b\u3000c"


def test_json_with_all_words_gives_the_best_path(read):
    tokens = '{"surface":"ab","best":true},{"surface":"a","best":false}'
    assert words(read(f'{{"text":"ab","tokens":[{tokens}]}}')) == [("ab",)]


@pytest.mark.parametrize(
    ("text", "what"),
    [
        ('<?xml version="1.0"?>\n' + "the cat\n" * 9, "XML"),
        ('<s><w pos="NN">dog</w> <w pos="VBZ">runs</w></s>\n', "XML"),
        ("<S ID=1>\n猫_NN 跑_VV 了_AS\n</S>\n", "XML"),
        ("<p>猫 が 走る</p>\n", "XML"),
        ("(S (NP (DT The) (NN dog)) (VP (VBZ runs)))\n", "trees"),
        ("( (S\n    (NP (DT The) (NN dog) )\n    (VP (VBZ runs) )))\n", "trees"),
        ("[NP The dog ] [VP runs ]\n", "phrases"),
        ('["猫", "が"]\n["犬", "だ"]\n', "JSON"),
        ('[\n  [\n    "猫",\n    "が"\n  ]\n]\n', "JSON"),
        ("[('dog', 'NN'), ('runs', 'VBZ')]\n", "JSON"),
        ("word,tag\ndog,NN\nruns,VBZ\n", "CSV"),
        ('id;text\n1;"猫 が 走る"\n2;犬 だ\n', "CSV"),
        ("猫 名詞,一般,*,*,*,*,猫\nが 助詞,格助詞,一般,*,*,*,が\nEOS\n", "CSV"),
        ("| word | tag |\n|---|---|\n| dog | NN |\n", "a table"),
        ("1\tThe\tDT\n2\tdog\tNN\n3\truns\tVBZ\n", "a number"),
        ("The DT B-NP\ndog NN I-NP\nruns VBZ B-VP\n\n", "no tab"),
        ("猫 名詞\nが 助詞\n走る 動詞\n", "no tab"),
        ("我\tS\n爱\tS\n北\tB\n京\tE\n\n" * 2, "characters labelled"),
        ("我/S 爱/S 北/B 京/E\n" * 2, "characters labelled"),
        ("我(Nh)\u3000愛(VL)\u3000猫(名詞) the(DT) dog(NN)\n", "tags or marks"),
        ("dogs|NNS|B-NP run|VBP|B-VP\n", "tags or marks"),
        ("我/ 来到/ 北京/ 大学\n", "tags or marks"),
        ("猫/が/走る\n犬/が/海/で/遊ぶ\n鳥/は/空/を/高く/飛ぶ\n", "slashes"),
        ("나/NP+는/JX 가/VV+다/EF\n", r"joined by \+"),
        ("猫が走る。\n犬だ。\n", "not split into words"),
        ("今日はとても良い天気ですね\n", "not split into words"),
        ("我们还没有讨论过这个问题\t1\n", "not split into words"),
        ("แมวกินปลาอยู่ที่บ้านของเราทุกวัน และนอนหลับสบายตลอดทั้งคืนเลย\n", "not split into words"),
        ("Well, the dog runs.\nIt stops here.\n", "punctuation"),
        ("0 BOS BOS/EOS,* 0 0 0 0 0 0 2 1 0.0 0.0 0.0 0\n", "-O dump"),
        ("-\t1\t0\t0\t1\t猫\t猫/ねこ\tねこ\t猫\t名詞\t6\nEOS\n", "jumanpp -s"),
    ],
)
def test_markup_is_refused_unless_a_format_is_named(read, text, what):
    with pytest.raises(DataError, match=rf"corpus:\d+: this looks like .*{what}.* --format"):
        read(text)
    assert [word for (word,) in words(read(text, format="words"))] == text.split()


@pytest.mark.parametrize(
    "text",
    [
        "the <unk> of <unk> rose N %\n" * 3,
        "( a ) is 1,000 , ( b ) is 2,000\n( c ) is 3,000\n",
        '" Go " , he said .\n" No " , I said .\n',
        "học_sinh đi học ở thành_phố\n",
        "a | b or c\n",
        "猫 | 犬 \n",
        "猫\n東京都\nインターナショナルスクール\n走る\n",
        "Mr. Lee of Acme Inc. left on 1/2/2020 .\n",
        "我 爱 你\n他 来 了\n猫 吃 鱼\n",
        "# 1 is here\n",
    ],
)
def test_sound_words_are_not_taken_for_markup(read, text):
    corpus = read(text)
    assert (corpus.format, [word for (word,) in words(corpus)]) == ("words", text.split())
