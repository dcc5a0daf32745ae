"""The lists that people already have, read with IPADIC."""

import warnings

import pytest

from kyusu import Analyzer
from kyusu.cli.options import USER_FORMATS
from kyusu.errors import DataError, OptionError
from kyusu.lexicon.user.formats import FORMATS

PROPER = ("名詞", "固有名詞", "一般")
PLAIN = ("名詞", "一般")
SOUND = "ホシゾラコーヒー"
MS_IME = "!Microsoft IME Dictionary Tool\r\n!Version:\r\n!Format:WORDLIST\r\n\r\n"
SUDACHI = "{0},4786,4786,5000,{1},名詞,固有名詞,一般,*,*,*,{2},{1},*,*,*,*,*\n"


@pytest.fixture
def load(tmp_path):
    """Return an analyzer with a list, and its notes."""

    def run(content, encoding="utf-8", **options):
        (tmp_path / "list.txt").write_bytes(content.encode(encoding))
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            analyzer = Analyzer(None, tmp_path / "list.txt", **options)
        return analyzer, [str(warning.message).partition("list.txt")[2] for warning in caught]

    return run


@pytest.mark.parametrize(
    ("name", "content", "pos", "reading"),
    [
        ("ime", "ほしぞらこーひー\t星空珈琲\t固有名詞\n", PROPER, SOUND),
        ("ime", "# mine\nほしぞらこーひー\t星空珈琲\t固有名詞\ta, b, c, d\n", PROPER, SOUND),
        ("ime", "!!ATOK_TANGO_TEXT_HEADER_1\nﾎｼｿﾞﾗｺｰﾋｰ\t星空珈琲\t固有一般*\n", PROPER, SOUND),
        ("ime", "!!DICUT16\nほしぞらこーひー\t星空珈琲\t8$\n", PROPER, SOUND),
        ("ime", '"ほしぞらこーひー","星空珈琲","その他の固有名詞"\n', PROPER, SOUND),
        ("ime", "# Gboard Dictionary version:1\nほしぞらこーひー\t星空珈琲\tja-JP\n", PLAIN, SOUND),
        ("ime", "ほしぞらこーひー\t星空珈琲\n", PLAIN, SOUND),
        ("ime", "＠ほし\t星空珈琲\t短縮よみ\n", PLAIN, None),
        (
            "kuromoji",
            f"#a,b\n星空珈琲,星空珈琲,{SOUND},カスタム名詞 # c\n",
            ("カスタム名詞",),
            SOUND,
        ),
        ("kuromoji", f"星空珈琲, 星空珈琲, {SOUND}, 固有名詞\n", PROPER, SOUND),
        ("sudachi", SUDACHI.format("星空珈琲", "星空珈琲", SOUND), PROPER, SOUND),
        (
            "chasen",
            "; mine\n(品詞 (名詞 固有名詞 一般))\n((見出し語 (星空珈琲 9))\n"
            f" (読み {{{SOUND}/ホ}}))",
            PROPER,
            SOUND,
        ),
        ("chasen", "(名詞 (固有名詞 ((読み ほしぞらこーひー)(見出し語 星空珈琲))))", PROPER, SOUND),
        ("jieba", "星空珈琲 5 nz\n台中\n", PROPER, None),
        ("jieba", "星空珈琲 nz\nEdu Trust认证 2000\n", PROPER, None),
        ("jieba", "星空珈琲 nz 5 n 2\n", PROPER, None),
        ("jieba", "星空珈琲 5\n", PLAIN, None),
        ("counts", "星空珈琲\t395499\n字符串 \t 12\n", PLAIN, None),
        ("counts", "word,count\n星空珈琲,1.5e3\n", PLAIN, None),
        ("skk", ";; okuri-nasi\nほしぞらこーひー /星空珈琲;店/(now)/\n", PLAIN, SOUND),
        ("kuromoji", f"星空珈琲,星空珈琲,{SOUND},固有名詞,seen\n", PROPER, SOUND),
        ("counts", "word;count\n星空珈琲;1 395 499\n", PLAIN, None),
        ("counts", "count,word\n１２,月見亭\n7,海猫屋\nn/a,星空珈琲\n", PLAIN, None),
        ("readings", f"星空珈琲,{SOUND}\n月見亭\t,ツキ\n海猫屋,ウミ\n", PLAIN, SOUND),
        ("counts", "12\t星空珈琲\n", PLAIN, None),
        ("counts", "     12 星空珈琲\n      3 すし\n", PLAIN, None),
        ("counts", "星空珈琲 12\nすし 3\n", PLAIN, None),
        ("readings", f"星空珈琲,{SOUND}\n月見亭\n", PLAIN, SOUND),
        ("readings", "星空珈琲\tほしぞらこーひー\t固有名詞\n", PROPER, SOUND),
        ("readings", f"星空珈琲　{SOUND}\n月見亭 ツキミテイ\n", PLAIN, SOUND),
        (None, f"星空珈琲,カスタム名詞,{SOUND}\n", ("カスタム名詞",), SOUND),
        (None, f"月見亭,名詞\n海猫屋,名詞\n星空珈琲,{SOUND}\n", PLAIN, SOUND),
        (None, "よみ,単語,品詞\nほしぞらこーひー,星空珈琲,固有名詞\n", PROPER, SOUND),
    ],
)
def test_each_format_is_told_and_named(load, name, content, pos, reading):
    analyzer, notes = load(content)
    token, particle, _ = analyzer("星空珈琲へ行く")
    assert (token.surface, token.pos, token.reading) == ("星空珈琲", pos, reading)
    assert particle.pos[0] == "助詞"
    assert [note.split()[3] for note in notes] == ([name] if name else [])


@pytest.mark.parametrize("encoding", ["utf-16", "cp932"])
def test_an_export_of_ms_ime(load, encoding):
    rows = "ほしぞら\t星空珈琲\t人名\r\nよろ\t夜露\t抑制単語\r\nごみ\r\nくず\r\n"
    analyzer, notes = load(MS_IME + rows, encoding)
    assert analyzer("星空珈琲")[0].pos == ("名詞", "固有名詞", "人名", "一般")
    assert "--user-encoding" in notes[0]
    assert notes[2].startswith(":6: skipped 夜露")
    assert notes[3].startswith(":7: skipped a row")
    assert notes[3].endswith("(2 rows are like this)")


@pytest.mark.parametrize(
    "words",
    [
        ["Windows 11", "iPhone 15", "Blue Moon"],
        ["ice cream", "vitamin c", "plan b"],
        ["ドラクエ 3", "月見亭", "星空珈琲"],
        ["#ハッシュタグ", "(株)星空", "!mportant"],
    ],
)
def test_bare_words_that_look_like_columns(load, words):
    analyzer, notes = load("\n".join(words))
    assert ([analyzer.words(word)[0] for word in words], notes) == (words, [])


def test_the_format_is_told_from_the_whole_file(load):
    bare = "".join(f"词{chr(0x4E00 + i)}\n" for i in range(3000))
    assert load(bare + "云计算 5 n\n")[0].words("云计算") == ["云计算"]
    rows = "ぐぐる\tググル\t名詞\nああ\tああ\t感動詞\nほしぞら\t星空珈琲\t名詞\n"
    assert load(rows)[0]("星空珈琲")[0].reading == "ホシゾラ"


def test_a_given_format_settles_a_doubt(load):
    analyzer, notes = load("三国志 13\n", user_format="words")
    assert (analyzer.words("三国志 13"), notes) == (["三国志 13"], [])
    assert load("ほしこ,星空珈琲\n", user_format="ime")[0]("星空珈琲")[0].reading == "ホシコ"
    assert load("星空珈琲", "euc_jp", user_encoding="euc-jp")[0].words("星空珈琲") == ["星空珈琲"]
    with pytest.raises(DataError, match=r"list.txt:1: no row is in the format sudachi"):
        load("星空珈琲\n", user_format="sudachi")
    with pytest.raises(OptionError, match="choose csv, mecab"):
        load("星空珈琲\n", user_format="wnn")
    assert list(USER_FORMATS) == list(FORMATS)


@pytest.mark.parametrize(
    "row",
    [
        "ほしぞらこーひー\t星空珈琲\t固有名詞",
        ("星空珈琲", SOUND),
        ("星空珈琲", "星空珈琲", SOUND, "名詞"),
        SUDACHI.format("星空珈琲", "星空珈琲", SOUND).strip(),
    ],
)
def test_rows_given_in_python(row):
    assert Analyzer(None, [row])("星空珈琲へ")[0].reading == SOUND


def test_kuromoji_words_are_split_as_listed(load):
    rows = (
        "関西国際空港,関西 国際 空港,カンサイ コクサイ クウコウ,カスタム地名\n"
        "月見亭,月見 亭,ツキミテイ,名詞\n海猫屋,うみねこ 屋,ウミネコ ヤ,名詞\n"
    )
    analyzer, notes = load(rows)
    assert [(t.surface, t.reading) for t in analyzer("関西国際空港の月見亭と海猫屋")] == [
        *[("関西", "カンサイ"), ("国際", "コクサイ"), ("空港", "クウコウ"), ("の", "ノ")],
        *[("月見", None), ("亭", None), ("と", "ト"), ("海猫屋", "ウミネコヤ")],
    ]
    assert analyzer("関西国際空港")[2].pos == ("カスタム地名",)
    assert [note[:3] for note in notes[1:]] == [":2:", ":3:"]


def test_sudachi_rows(load):
    verb = "{0},1,1,9,{0},動詞,一般,*,*,五段-ラ行,{1},{2},バズる,4,*,*,*,*\n"
    analyzer, _ = load(
        SUDACHI.format("kyusu", "Kyusu", "キュウス")
        + SUDACHI.format("a\\u002cb", "a\\u002cb", "エービー")
        + SUDACHI.format("珈琲亭", "珈琲亭", "コ").replace("4786", "-1")
        + verb.format("バズっ", "連用形-促音便", "バズッ")
        + verb.format("バズる", "終止形-一般", "バズル")
    )
    tokens = analyzer("Kyusuとa,bと珈琲亭がバズれば")
    assert [token.reading for token in tokens] == [
        *["キュウス", "ト", "エービー", "ト", "コーヒー", "テイ", "ガ", "バズレ", "バ"]
    ]


def test_like_faults_make_one_warning(load):
    _, notes = load("".join(f"星{i}号,種類{i}\n" for i in range(900)))
    assert notes == [
        ":1: the dictionary has no POS 種類0; the word connects as 名詞-一般 "
        "(900 rows are like this)"
    ]


def test_a_broken_chasen_file_is_named(load):
    with pytest.raises(DataError, match=r"list.txt:3: "):
        load("(品詞 (名詞))\n\n((見出し語 (星 1)\n")
