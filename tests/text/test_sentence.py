import unicodedata

import pytest
import regex
from hypothesis import given, settings
from hypothesis import strategies as st

from kyusu.text._sentence import Sentence
from support import analyzer_of, small_dictionary

# One or two of each kind that the rules for grapheme clusters name.
JOINERS = (
    "aハ\u309a\u0301\u200d\u200c👩🚀🏽\ufe0f🇫🇷\u1100\u1161\u11a8가각\u0600क\u094d\u093fำ\r\n\0"
)


@pytest.fixture(scope="module")
def splitter():
    """An analyzer that knows no word, and so makes a token of each cluster."""
    return analyzer_of(small_dictionary([("unused", "x", 0, 0, 0)]), "marks")


@settings(max_examples=600)
@given(st.text(JOINERS, max_size=8) | st.text(st.characters(exclude_characters=" \t")))
def test_clusters_are_unicodes(splitter, text):
    text = text.replace("\r\n", "\rx\n")  # CRLF is white space, not a token.
    assert splitter.words(text) == regex.findall(r"\X", text)


@pytest.mark.parametrize("text", ["パン", "がぎぐ", "café", "한국어", "Việt"])
def test_decomposed_text_is_looked_up_composed(text):
    decomposed = unicodedata.normalize("NFD", text)
    assert Sentence("marks", False).lookup_form(decomposed) == text
    assert Sentence("none", False).lookup_form(decomposed) == decomposed


@pytest.mark.parametrize("text", ["ﾊﾟﾝとｺｰﾋｰ", "㌔…？", "Ａｂ１②", "ﬁ㍿"])
def test_nfkc(text):
    assert Sentence("nfkc", False).lookup_form(text) == unicodedata.normalize("NFKC", text)
