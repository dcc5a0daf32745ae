"""A word as a list gives it, whatever the list's format and whichever model it is meant for."""

from collections.abc import Iterator
from typing import NamedTuple

from kyusu.lexicon.mecab.rows import Row
from kyusu.lexicon.user.kana import to_katakana


class Listed(NamedTuple):
    """Only the surface is needed. A verb or adjective stands in its base form."""

    surface: str
    pos: str = ""  # in any tag set, with hyphens between levels
    reading: str = ""
    lemma: str = ""
    pronunciation: str = ""
    conjugation_type: str = ""  # in any tag set
    parts: tuple[tuple[str, str], ...] = ()  # the surface and reading of each
    is_counted: bool = False  # A list of counts gives a word's commonest POS, not its only one.


# What a reader yields: the number of a line, and its word.
Item = tuple[int, Listed | Row]
Numbered = Iterator[Item]
Lines = list[tuple[int, str]]


def with_ending(word: Listed, removed: str, added: str) -> Listed:
    """Return `word` with another ending, in its readings too. One that lacks it is dropped."""
    old, new = to_katakana(removed), to_katakana(added)
    reading, pronunciation = (
        replace_ending(to_katakana(text), old, new) for text in (word.reading, word.pronunciation)
    )
    return word._replace(
        surface=replace_ending(word.surface, removed, added),
        reading=reading,
        pronunciation=pronunciation,
    )


def replace_ending(text: str, removed: str, added: str) -> str:
    """Return nothing if `text` is empty, or does not end in `removed`."""
    return text.removesuffix(removed) + added if text and text.endswith(removed) else ""


def endings(before: str, after: str) -> tuple[str, str]:
    """Return what is left of two texts without their common start."""
    shared = 0
    while shared < min(len(before), len(after)) and before[shared] == after[shared]:
        shared += 1
    return before[shared:], after[shared:]


def in_base_form(word: Listed, base: str) -> Listed:
    """Turn a form, as dictionaries that list every form have it, into the word it is a form of."""
    if base in ("", word.surface):
        return word
    return with_ending(word._replace(pronunciation=""), *endings(word.surface, base))
