import json

import pytest

from kyusu import Analyzer
from kyusu.corpus.reading import read_corpus
from kyusu.lexicon.layouts import guess_fields
from kyusu.lexicon.settings import Fields
from kyusu.lexicon.words import Words
from small_mecab import write_sources

FOUR = [0, 1, 2, 3]
UNIDIC_10 = "助詞,係助詞,*,*,*,*,ハ,は,は,ワ"
UNIDIC_17 = f"{UNIDIC_10},は,ワ,和,*,*,*,*"
UNIDIC_27 = f"{UNIDIC_17},*,*,係助,ハ,ハ,ハ,ハ,*,動詞%F2@0,*"


def of_dictionary(row):
    words = Words()
    words.add("は", row, 0, 0, 0)
    return guess_fields(words)


@pytest.mark.parametrize(
    ("row", "fields"),
    [
        ("助詞,係助詞,*,*,*,*,は,ハ,ワ", Fields(FOUR, 4, 5, 6, 7, 8)),
        ("助詞,係助詞,*,*,*,*,は,ハ,ワ,a,b,c,d,e,f,g,h", Fields(FOUR, 4, 5, 6, 7, 8)),
        ("助詞,係助詞,*,*,*,*,は", Fields(FOUR, 4, 5, 6)),
        ("助詞,副助詞,*,*,は,は,*", Fields([0, 1], 2, 3, 4, 5)),
        ("助詞,副助詞,*,*,は,は", Fields([0, 1], 2, 3, 4, 5)),
        (UNIDIC_10, Fields(FOUR, 4, 5, 7, 9, 9)),
        (UNIDIC_17, Fields(FOUR, 4, 5, 7, 9, 9)),
        (f"{UNIDIC_17},ハ,ハ,ハ,ハ,*,*,*,*,*", Fields(FOUR, 4, 5, 7, 17, 9)),
        (f"{UNIDIC_17},ハ,ハ,ハ,ハ,*,*,*,*,*,1,2,3", Fields(FOUR, 4, 5, 7, 17, 9)),
        (UNIDIC_27, Fields(FOUR, 4, 5, 7, 20, 9)),
        (f"{UNIDIC_27},8059703733133824,29321", Fields(FOUR, 4, 5, 7, 20, 9)),
        (f"{UNIDIC_10},ハ,和,は,ワ,ハ,ハ", Fields(FOUR, 4, 5, 7, 10, 9)),
        ("JX,*,T,は,*,*,*,*", Fields([0], reading=3)),
        ("*,*,*,*,ha1 ha5,は,は,to laugh/", Fields(FOUR, reading=4)),
        ("ADP,助詞-係助詞,は", Fields([0, 1], lemma=2, upos=0, xpos=1)),
        ("助詞,係助詞", Fields([0, 1])),
    ],
)
def test_a_dictionary_and_a_corpus_agree(tmp_path, row, fields):
    (tmp_path / "corpus").write_text(f"は\t{row}\nEOS\n", encoding="utf-8")
    assert of_dictionary(row) == read_corpus(tmp_path / "corpus").fields == fields


@pytest.mark.parametrize(
    ("width", "reading"), [(5, None), (7, 5), (8, None), (9, 7), (17, 9), (26, 17), (29, 20)]
)
def test_a_dictionary_whose_rows_show_nothing_goes_by_its_width(width, reading):
    assert of_dictionary(",".join("x" * width)).reading == reading


@pytest.mark.parametrize(
    ("row", "normalized"),
    [
        ("名詞,普通名詞,*,*,は,は,代表表記:葉/は カテゴリ:植物", "葉"),
        ("名詞,普通名詞,*,*,は,は,漢字読み:訓 代表表記:歯/は", "歯"),
        ("助詞,副助詞,*,*,は,は,連語", None),
        (UNIDIC_17.replace(",ハ,は,", ",ハ,ハ-letter,"), "ハ"),
        (UNIDIC_17.replace(",ハ,は,", ",ハ,-,"), "-"),
        ("助詞,係助詞,*,*,*,*,は,ハ,ワ", None),
    ],
)
def test_the_standard_spelling(kyusu, tmp_path, row, normalized):
    folder = write_sources(tmp_path / "d", {"words.csv": f"は,1,1,-900,{row}\n"})
    assert [token.normalized for token in Analyzer(folder)("は")] == [normalized]
    printed = json.loads(kyusu("analyze", "-d", folder, "-Ojson", stdin="は").stdout)
    assert printed["tokens"][0].get("normalized") == normalized
