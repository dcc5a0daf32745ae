"""Sudachi's two formats and its rules, on a tiny dictionary."""

import json
import pickle

import pytest

import kyusu as api
import small_sudachi
from kyusu.lexicon.sudachi import signatures
from toy_corpus import tagged

pytestmark = pytest.mark.filterwarnings("ignore:.*context ids")


@pytest.fixture(scope="module", params=["old_file", "new_file"])
def path(request, tmp_path_factory):
    path = tmp_path_factory.mktemp("sudachi") / "system.dic"
    path.write_bytes(getattr(small_sudachi, request.param)())
    return path


@pytest.fixture(scope="module")
def analyzer(path):
    return api.Analyzer(path)


def forms(tokens):
    return " ".join(f"{token.surface}/{token.normalized}" for token in tokens)


def test_the_default_output(kyusu, path):
    assert kyusu("analyze", "-d", path, stdin="珈琲が 走っ\n").stdout == (
        "珈琲\t名詞,普通名詞,一般,*,*,*\tコーヒー\n"
        "が\t助詞,格助詞,*,*,*,*\tが\n"
        " \t空白,*,*,*,*,*\t \n"
        "走っ\t動詞,一般,*,*,五段-ラ行,連用形-促音便\t走る\n"
        "EOS\n"
    )
    (token,) = json.loads(kyusu("analyze", "-d", path.parent, "-Ojson", stdin="珈琲").stdout)[
        "tokens"
    ]
    assert (token["lemma"], token["normalized"], token["reading"]) == ("珈琲", *["コーヒー"] * 2)


def test_every_entry_is_read_whole(analyzer):
    for word in small_sudachi.WORDS:
        found = [t for t in analyzer.all_tokens(word.spelling) if t.surface == word.spelling]
        known = [(t.lemma, t.reading, t.cost) for t in found if not t.unknown]
        wanted = word.lemma or word.headword, word.reading, word.cost
        assert known == ([] if word.is_hidden else [wanted])
    assert analyzer("の")[0].connection_cost == 700


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("ＭＯＯＮのｱﾌﾟﾘ", "ＭＯＯＮ/Moon の/の ｱﾌﾟﾘ/アプリ"),
        ("カ゛スのカ\u3099ス", "カ゛ス/ガス の/の カ\u3099ス/ガス"),
        ("コーーーヒ〜ーの", "コーーーヒ〜ー/コーヒー の/の"),
        ("星空（ほしぞら）の", "星空（ほしぞら）/星空 の/の"),
        ("星(ほしのそら)", "星/星 (/( ほしのそら/ほしのそら )/)"),
        ("㍿の", "㍿/株式 /会社 の/の"),
        ("Moonlightへ", "Moonlight/moonlight へ/へ"),
        ("Ⅲ", "Ⅲ/ⅲ"),
        ('"*', '"/" */*'),
        ('Ｘ"Ｙ#"', 'Ｘ/x "/" Ｙ/y #"/#"'),
        ("1,234.50の", "1,234.50/1234.5 の/の"),
        ("二十万三百", "二十万三百/200300"),
        ("1.5万", "1.5万/15000"),
        ("007", "007/007"),
        ("12,34,5", "12/12 ,/, 34/34 ,/, 5/5"),
        ("1.2.3", "1/1 ./. 2/2 ./. 3/3"),
        ("1,000,の6.", "1,000/1000 ,/, の/の 6/6 ./."),
        ("十十", "十/十 十/十"),
        ("アプリケース", "アプリ/アプリ ケース/ケース"),
        ("アプリガス", "アプリガス/アプリガス"),
    ],
)
def test_rewriting_and_joining(analyzer, text, expected):
    tokens = analyzer(text)
    assert forms(tokens) == expected
    assert [text[t.start : t.end] for t in tokens] == [t.surface for t in tokens]
    assert list(analyzer.pipe(["の", text, text]))[1:] == [tokens, tokens]


def test_each_format_has_the_rules_of_its_time(path, analyzer):
    is_older = path.read_bytes().startswith(signatures.OLD_SYSTEM)
    (joined,), (unknown,) = analyzer("ガスケース"), analyzer("ケースガス")
    assert (joined.pos[1], joined.unknown) == (
        ("普通名詞", True) if is_older else ("固有名詞", False)
    )
    assert (unknown.pos[1], unknown.unknown, unknown.cost) == ("普通名詞", True, 6000)
    assert analyzer("1,000")[0].reading == f"カズ{',' * (not is_older)}カズカズカズ"
    assert analyzer("のー")[0].unknown == is_older


@pytest.mark.parametrize(
    ("unit", "expected"),
    [("A", "星 空 珈琲（こ） 館 へ"), ("b", "星空 珈琲（こ） 館 へ"), ("C", "星空珈琲（こ）館 へ")],
)
def test_units(kyusu, path, tmp_path, unit, expected):
    text = "星空珈琲（こ）館へ"
    kyusu("dict", "compile", path, "--compact", "-o", tmp_path / "m.kyusu")
    for model in path, tmp_path / "m.kyusu":
        printed = kyusu("analyze", "-d", model, "--unit", unit, "-Owakati", stdin=text).stdout
        assert printed == f"{expected} \n"
    analyzer = pickle.loads(pickle.dumps(api.Analyzer(path, unit=unit)))
    assert [token.surface for token in analyzer.nbest(text, 2)[0]] == expected.split()
    if unit != "C":
        assert [t.reading for t in analyzer(text)][-3:] == ["コーヒー", "カン", "へ"]


def test_a_unit_needs_a_dictionary_that_has_them(kyusu, path):
    assert "needs a Sudachi" in kyusu("analyze", "--unit", "A", status=2).stderr
    with pytest.raises(api.OptionError, match="choose from A, B, C"):
        api.Analyzer(path, unit="D")


def test_given_tokens_and_boundaries_hold(kyusu, path):
    analyzer, words = api.Analyzer(path, unit="A"), ["1", "2", "㍿", "星空", "Mo", "ガス", "ガス"]
    assert [token.surface for token in analyzer.tag(words)] == words
    printed = kyusu("analyze", "-d", path, "--input=tokens", "-Owakati", stdin="  ".join(words))
    assert printed.stdout.split(" ") == [*words, "\n"]
    assert forms(analyzer("12 Moon", [(1, 1), (5, 5)])) == "1/1 2/2  /  Mo/mo on/on"


def test_user_words_are_folded_and_never_joined(path):
    analyzer = api.Analyzer(path, ["Blue Moon,名詞,ブルームーン", "ガ,名詞"])
    assert forms(analyzer("ＢＬＵＥ moonの")) == "ＢＬＵＥ moon/Blue Moon の/の"
    assert analyzer.words("アプリガ") == ["アプリ", "ガ"]


def test_conllu_leaves_out_spaces_and_empty_tokens(kyusu, path):
    lines = kyusu("analyze", "-d", path, "-Oconllu", stdin="㍿の 星").stdout.splitlines()
    assert lines[1] == "# text = ㍿の 星"
    assert [(row[1], row[9]) for row in (line.split("\t") for line in lines[2:-1])] == [
        ("㍿", "SpaceAfter=No"),
        ("の", "_"),
        ("星", "_"),
    ]


def test_adapting_keeps_the_units(path, tmp_path):
    (tmp_path / "fix.txt").write_text("星 空 が 走る\n空の ＭＯＯＮ\n", "utf-8")
    result = api.adapt(tmp_path / "fix.txt", path, tmp_path / "m.kyusu")
    assert all(outcome.is_right and not outcome.was_right for outcome in result.outcomes)
    assert forms(result.analyzer("空のｱﾌﾟﾘ")) == "空の/空の ｱﾌﾟﾘ/アプリ"
    in_units = api.Analyzer(tmp_path / "m.kyusu", unit="B")
    assert in_units.words("星空珈琲館") == ["星空", "珈琲", "館"]


def test_adapting_says_that_it_cannot_undo_a_join(path, tmp_path):
    (tmp_path / "fix.txt").write_text("アプリ ガス の 星\n", "utf-8")
    assert "a later stage" in api.adapt(tmp_path / "fix.txt", path).outcomes[0].reason


def test_as_a_lexicon(path):
    corpus = tagged(*["星/N の/P 空/N", "空/N へ/P 走る/V"] * 3, spaced=False)
    analyzer = api.train(corpus, lexicon=path, recipe="generic", unknown="rules")
    assert [(t.pos[0], t.reading) for t in analyzer("Moonの珈琲")] == [
        ("N", "ムーン"),
        ("P", "の"),
        ("N", "コーヒー"),
    ]


@pytest.mark.parametrize("piece", ["ア", "a", "1", "一", "ー", " ", "…", "1,", "十", "星("])
def test_a_long_line_loses_nothing(analyzer, piece):
    text = piece * 100_000
    assert "".join(analyzer.words(text)) == text


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda data: data[: len(data) // 2], "damaged: it ends too soon"),
        (lambda data: data[:16] + b"\2" + data[17:], "has format 2.*upgrade Kyusu"),
        (lambda data: data.replace(b"Entries", b"Enemies"), "lacks the block Entries"),
        (lambda data: data[:42] + b"\1x" + data[44:], "user dictionary"),
        (lambda data: signatures.OLD_USER[-1] + data[8:], "user dictionary"),
        (lambda data: b"PK" + data, "no Sudachi dictionary"),
        (lambda data: small_sudachi.old_file()[: -3 - 200], "damaged"),
    ],
)
def test_a_file_that_cannot_be_used(spoil, message, tmp_path):
    (tmp_path / "system.dic").write_bytes(spoil(small_sudachi.new_file()))
    with pytest.raises(api.DataError, match=f"system.dic: .*{message}"):
        api.Analyzer(tmp_path / "system.dic")
