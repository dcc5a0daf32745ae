"""KyTea's corpora: word/TAG/TAG with backslash escapes, and its notation for partial annotation."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from sys import intern

from kyusu.corpus.pool import Features, Lines, Pool, peek
from kyusu.corpus.types import BLANK, Sentence, Word
from kyusu.errors import DataError

_TOKEN = re.compile(r"(?:\\.|[^ \t])+")
# KyTea has printed a slash, a space and an ampersand without their escapes, too.
_SURFACE = re.compile(r"/(?=/|$)|(?:\\.|[^/])*")
# Of the candidates for one tag, the first counts.
_TAG = re.compile(r"/((?:\\.|[^/&])*)(?:\\.|[^/])*")
_ESCAPE = re.compile(r"\\(.)")
_OWN_ESCAPE = re.compile(r"(?:^| )\\[ \\]/|\\&")
_NO_TAG = "UNK"

# Partial annotation has a mark between each two characters: | for a boundary, - for none, and a
# space or ? where that is not known.
_CHARACTER = r"(?:\\.|[^-| ?/&\\])"
_MARKED_WORD = re.compile(rf"({_CHARACTER}(?:[- ?]{_CHARACTER})*+)((?:/(?:\\.|[^|/\\])*+)*+)")
_MARKED_LINE = re.compile(rf"{_MARKED_WORD.pattern}(?:\|{_MARKED_WORD.pattern})*+\|?")
_CHARACTER_AND_MARK = re.compile(r"(\\.|.)(.?)")


def is_kytea(head: Sequence[str]) -> bool:
    """With one tag a word and no escape but that of a slash, a corpus is plain word/TAG."""
    tokens = [token for line in head for token in _TOKEN.findall(line)]
    # The slashes of a date or an address open no tag.
    levels = Counter(len(tags) for _, tags in map(_split, tokens) if tags and _is_tag(tags[0]))
    n_levels, count = levels.most_common(1)[0] if levels else (0, 0)
    if 2 * count <= len(tokens):
        return False
    return n_levels > 1 or (count == len(tokens) and any(map(_OWN_ESCAPE.search, head)))


def _is_tag(text: str) -> bool:
    return bool(text) and not text[0].isdigit()


def is_partial(head: Sequence[str]) -> bool:
    lines = [line.rstrip() for line in head if line.strip()]
    marked = [line for line in lines if _MARKED_LINE.fullmatch(line)]
    # Words of one character between spaces or bars would pass too, but not with a second mark.
    marks = {
        mark
        for line in marked
        for word in _MARKED_WORD.finditer(line)
        for _, mark in _CHARACTER_AND_MARK.findall(word[1])
    }
    has_bars = any("|" in line for line in marked)
    is_telling = len(marks - {""}) + has_bars > 1
    return is_telling and 10 * len(marked) >= 9 * len(lines)


def read_kytea(lines: Lines, name: str, pool: Pool) -> Iterator[Sentence]:
    head, lines = peek(lines)
    has_marks = is_partial(head)
    parsed: dict[str, tuple[str, Features]] = {}
    is_tagged = None
    for number, line in lines:
        words: list[Word] = []
        for token in _unmarked(line, name, number) if has_marks else _TOKEN.findall(line):
            if token not in parsed:
                surface, tags = _split(token)
                parsed[token] = intern(surface), pool[tags]
            surface, features = parsed[token]
            if not surface.strip(" \t"):
                if words:
                    words[-1].space_after = True
                continue
            is_tagged = bool(features) if is_tagged is None else is_tagged
            if is_tagged != bool(features) or features[:1] == (BLANK,):
                raise DataError(
                    f"only some words have tags, as at {surface[:40]!r}; Kyusu cannot learn from "
                    "partial annotation, so tag every word or none",
                    name,
                    number,
                )
            words.append(Word(surface, features))
        if words:
            yield Sentence(words, name, number)


def _split(token: str) -> tuple[str, Features]:
    surface = match[0] if (match := _SURFACE.match(token)) else ""
    tags = [_ESCAPE.sub(r"\1", tag) for tag in _TAG.findall(token, len(surface))]
    tags[1:] = [BLANK if tag == _NO_TAG else tag for tag in tags[1:]]
    return _ESCAPE.sub(r"\1", surface), tuple(tags)


def _unmarked(line: str, name: str, number: int) -> Iterator[str]:
    """Yield the words of a line of partial annotation, as full annotation writes them."""
    line = line.rstrip()
    if line and not _MARKED_LINE.fullmatch(line):
        raise DataError("expected one of | - ? or a space after each character", name, number)
    for word in _MARKED_WORD.finditer(line):
        characters, marks = zip(*_CHARACTER_AND_MARK.findall(word[1]), strict=True)
        if {" ", "?"} & set(marks):
            raise DataError(
                "this is KyTea's partial annotation, and some word boundaries are left open; "
                "Kyusu needs them all, so put | or - between each two characters",
                name,
                number,
            )
        yield "".join(characters) + word[2]
