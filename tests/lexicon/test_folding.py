"""Text and lexicon are spelled alike for look-up."""

import pickle
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kyusu import Analyzer, train
from kyusu.corpus.types import Corpus, Sentence, Word
from kyusu.lexicon.settings import Fields
from kyusu.text._sentence import Sentence as Speller
from support import analyzer_of, save_model, small_dictionary, surfaces

SPACES = [c for c in map(chr, range(0x80, 0x3001)) if c.isspace()] + ["\u200b"]
nfkc = Speller("nfkc", False).lookup_form


def model_of(lines, **settings):
    sentences = [
        Sentence([Word(word, (f"T{len(word)}",)) for word in line.split(" ")]) for line in lines * 4
    ]
    settings["characters.learning.bits"] = 12
    return train(Corpus(sentences, Fields([0])), recipe="generic", settings=settings)


@given(st.text("aeêệｅ\u0302\u0323\u0301\u0345ハパｶﾞ\u309a각\u1100\u1161\u11a8ﬁ㌔①Å", max_size=8))
def test_nfkc_is_unicodes(text):
    assert nfkc(f"x{text}") == unicodedata.normalize("NFKC", f"x{text}")


@pytest.mark.parametrize(
    ("listed", "typed"),
    [
        ("ＮＨＫ", "NHK"),
        ("NHK", "ＮＨＫ"),
        ("３月", "３月"),
        ("パン", "ハ゜ン"),
        ("がく", "か゛く"),
        ("青い", "⻘い"),
        ("長", "⻑"),
        ("あ〜", "あ～"),
        ("あ～", "あ〜"),
        ("Ａ−１", "Ａ－１"),
        ("‖￠—", "∥¢―"),
        ("ทำ", "ทำ"),
        ("ทำ", "ท\u0e4d\u0e32"),
        ("น้ำ", "น\u0e4d\u0e49\u0e32"),
        ("น้ำ", "น\u0e33\u0e49"),
        ("แมว", "\u0e40\u0e40มว"),
        ("ที่", "ท\u0e48\u0e35"),
        ("ปู่", "ป\u0e48\u0e39"),
        ("Việt", "Viê\u0323t"),
    ],
)
def test_nfkc_finds_the_entry(listed, typed):
    analyzer = analyzer_of(small_dictionary([(listed, "found", 0, 0, 0)]), "nfkc")
    [token] = analyzer(typed)
    assert (token.surface, token.features) == (typed, ("found",))


def test_nfkc_keeps_both_spellings_entries_and_is_cached(tmp_path, kyusu):
    rows = [("Ａ", "wide", 0, 0, 0), ("A", "narrow", 0, 0, 0)]
    path = save_model(tmp_path / "model.kyusu", small_dictionary(rows))
    analyzer = pickle.loads(pickle.dumps(Analyzer(path, ["Ｂ"], normalize="nfkc")))
    assert [t.features[0] for t in analyzer("Ａ")] == ["narrow"]
    assert {t.features[0] for t in analyzer.all_tokens("A")} == {"narrow", "wide"}
    assert not analyzer("B")[0].unknown
    save_model(path, small_dictionary(rows[:1]))
    assert kyusu("analyze", "-d", path, "--normalize", "nfkc", stdin="A").stdout == "A\twide\nEOS\n"


def test_nfkc_loses_no_word_of_ipadic():
    text = "ＮＨＫは３月に？…と言った"
    plain, folded = Analyzer()(text), Analyzer(normalize="nfkc")(text)
    assert folded == plain
    assert not any(token.unknown for token in folded)


def test_unicodes_spaces_are_spaces_in_a_trained_model():
    analyzer = model_of(["we met Dr. Lee", "we met Kim"])
    for space in SPACES:
        tokens = analyzer(f"{space}met{space}Dr.{space}{space}Lee{space}")
        assert [(t.surface, t.start) for t in tokens] == [("met", 1), ("Dr.", 5), ("Lee", 10)]
    assert "".join(analyzer.words("met\xa0\u0301")) == "met\xa0\u0301"


def test_a_corpus_may_have_the_wide_space_as_a_word():
    assert model_of(["猫 \u3000 犬"]).words("猫\u3000犬\u2003猫") == ["猫", "\u3000", "犬", "猫"]


def test_half_width_kana_are_folded_with_the_widths():
    tokens = model_of(["パン だ 。"], fold_width=True)("ﾊﾟﾝだ｡")
    assert surfaces(tokens) == ["ﾊﾟﾝ", "だ", "｡"]
    assert not any(token.unknown for token in tokens)


@pytest.mark.parametrize("order", [1, -1], ids=["simplified", "traditional"])
def test_either_script_of_chinese_is_split_as_the_corpus_is(order):
    taught, given = ["这个 问题 我们 还 没有 讨论 过", "這個 問題 我們 還 沒有 討論 過"][::order]
    tokens = model_of([taught], fold_variants=True)(given.replace(" ", ""))
    assert surfaces(tokens) == given.split()
    assert not any(token.unknown for token in tokens)


def test_nfkc_does_not_break_up_ascii_numbers_and_letters():
    words = Analyzer(normalize="nfkc")("12月25日、2024年のABと5")
    assert surfaces(words) == ["12月", "25", "日", "、", "2024", "年", "の", "AB", "と", "5"]
    assert (words[0].reading, words[-1].reading) == ("ジュウニガツ", "ゴ")
