"""Lay the sentences of a corpus out as running text."""

import unicodedata
from collections.abc import Sequence

from kyusu.corpus.types import Sentence

SENTENCES_A_LINE = 10
# Marks that are sparser than this are those of documents, and denser ones say nothing: a corpus
# whose sentences were shuffled may have one on each.
_MIN_MEAN_SENTENCES, _MAX_MEAN_SENTENCES = 1.5, 50


def has_paragraphs(sentences: Sequence[Sentence]) -> bool:
    n_marks = sum(sentence.starts_paragraph for sentence in sentences)
    return _MIN_MEAN_SENTENCES * n_marks <= len(sentences) <= _MAX_MEAN_SENTENCES * n_marks


def by_tens(sentences: Sequence[Sentence]) -> list[list[Sentence]]:
    starts = range(0, len(sentences), SENTENCES_A_LINE)
    return [list(sentences[start : start + SENTENCES_A_LINE]) for start in starts]


def paragraphs(sentences: Sequence[Sentence]) -> list[list[Sentence]]:
    """Return the corpus's own paragraphs, or else ten sentences for each."""
    if not has_paragraphs(sentences):
        return by_tens(sentences)
    found: list[list[Sentence]] = []
    for sentence in sentences:
        if sentence.starts_paragraph or not found:
            found.append([])
        found[-1].append(sentence)
    return found


def running_text(group: Sequence[Sentence]) -> str:
    return "".join(s.text + separator(s, s.text) for s in group).rstrip(" ")


def separator(sentence: Sentence, text: str) -> str:
    """A corpus may say that no space follows a sentence, but after a letter there must be one."""
    is_word_end = unicodedata.category(text[-1:] or " ")[0] in "LMN"
    return " " if sentence.words[-1].space_after or is_word_end else ""
