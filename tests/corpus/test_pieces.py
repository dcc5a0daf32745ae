import pytest
from hypothesis import given
from hypothesis import strategies as st

from kyusu.corpus.pieces import pieces_of
from kyusu.corpus.types import Sentence, Word


def cut(form, words, upos="VERB"):
    sentence = Sentence(
        [Word(word, (upos,)) for word in words], multiwords=((0, len(words), form),)
    )
    assert sentence.text == form
    return [(p.text, *(word.surface for word in p.words)) for p in pieces_of(sentence, 0)]


@pytest.mark.parametrize(
    ("form", "words", "wanted"),
    [
        ("don't", "do n't", [("do", "do"), ("n't", "n't")]),
        ("Dámelo", "da me lo", [("Dá", "da"), ("me", "me"), ("lo", "lo")]),
        ("disse-lhe", "disse lhe", [("disse", "disse"), ("-lhe", "lhe")]),
        ("בבית", "ב ה_ בית", [("ב", "ב", "ה_"), ("בית", "בית")]),
        ("ביתו", "בית_ _של_ _הוא", [("בית", "בית_"), ("ו", "_של_", "_הוא")]),
        ("à", "a a", [("à", "a", "a")]),
    ],
)
def test_a_token_is_cut_where_its_words_show(form, words, wanted):
    assert cut(form, words.split()) == wanted


def test_a_contraction_of_function_words_stays_whole():
    assert cut("des", ["de", "les"], "DET") == [("des", "de", "les")]


@given(st.text("abAİ", min_size=1), st.lists(st.text("abi̇", min_size=1), min_size=1, max_size=4))
def test_the_pieces_hold_all_the_text_and_all_the_words(form, words):
    pieces = cut(form, words)
    assert "".join(piece[0] for piece in pieces) == form
    assert [word for piece in pieces for word in piece[1:]] == words
    assert all(piece[0] and piece[1:] for piece in pieces)
