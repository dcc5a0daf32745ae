"""The output of JUMAN and KNP, and the Kyoto corpora. Basic phrases (+) are passed over."""

import re
from collections.abc import Iterator
from sys import intern

from kyusu.corpus.chunks import MarkedChunk, read_chunk_line, with_words
from kyusu.corpus.pool import Features, Lines, Pool
from kyusu.corpus.types import BLANK, Sentence, Word
from kyusu.errors import DataError

_TAG = r" (\S+) \d+ (\S+) \d+ (\S+) \d+ (\S+) \d+(?: |$)"
_MORPHEME = re.compile(r"([^ ]+) ([^ ]+) ([^ ]+)" + _TAG, re.ASCII)
# JUMAN writes a space as a backslash and a space, or in the first column as it is.
_SPACED_MORPHEME = re.compile(r"( |(?:\\ |[^ ])+) ((?:\\ |[^ ])+) ((?:\\ |[^ ])+)" + _TAG, re.ASCII)
# The Kyoto Corpus up to version 4 has no ids, and a star for a lemma that is the surface.
_SHORT_MORPHEME = re.compile(r"([^ ]+) ([^ ]+) ([^ ]+) ([^ ]+) ([^ ]+) ([^ ]+) ([^ ]+)$")
_PHRASE = re.compile(r"[*+] (?:\d+ )?-?\d+[DPIA](?: |$)|[*+]$")
# Juman++ has printed a word with spaces in it, such as (^ ^), three times as it is.
_REPEATED_MORPHEME = re.compile(r"(.{1,200}?) (\1) (\1)" + _TAG, re.ASCII)
# These are escapes only where they are the whole field, so C:\temp stays as it is.
_ESCAPES = {"\\t": "\t"} | {f"\\{mark}": mark for mark in '"#@<>'}
_ESCAPED_SPACE = re.compile(r"\\[ ␣]")
# Juman++ 2.0.0-rc3 prints some marks in full width, and notes that they were not.
_WAS_HALF_WIDTH = re.compile(r'[ "<]元半角[ ">]')
_HALF_WIDTH = {"\u3000": " ", "”": '"', "＜": "<", "＞": ">"}
_MAX_CACHED_LINES = 200_000
_FEWEST_SPACES = 6  # in a word's line


def is_knp(line: str) -> bool:
    if match := _MORPHEME.match(line):
        return not match[4].isdigit()
    return bool(_PHRASE.match(line)) and len(line) > 1


def read_knp(lines: Lines, name: str, pool: Pool) -> Iterator[Sentence]:
    words: list[Word] = []
    chunks: list[MarkedChunk] = []
    start = 0
    parsed: dict[str, tuple[str, Features]] = {}
    for number, line in lines:
        if start and (seen := parsed.get(line)):
            words.append(Word(*seen))
            continue
        if _PHRASE.match(line):
            start = start or number
            if line[0] == "*":
                chunks.append(read_chunk_line(line, number, len(words), len(chunks)))
            continue
        if line.rstrip(" ") in ("EOS", ""):
            if words:
                yield Sentence(words, name, start, chunks=with_words(chunks, len(words)))
            words, chunks, start = [], [], 0
            continue
        start = start or number
        match = _MORPHEME.match(line)
        if match is None:
            # What is left of these marks are comments and JUMAN's other candidates.
            if line[0] == "#" or line.startswith("@ "):
                continue
            match = _odd_morpheme(line)
        if match is None:
            raise DataError(_fault_of(line), name, number)
        surface, features = _morpheme(match, pool)
        if surface.strip(" \t"):
            words.append(Word(surface, features))
            if len(parsed) < _MAX_CACHED_LINES:
                parsed[line] = surface, features
        elif words:
            words[-1].space_after = True
    if words:
        yield Sentence(words, name, start, chunks=with_words(chunks, len(words)))


def _fault_of(line: str) -> str:
    if line.startswith("* ") and line.count(" ") < _FEWEST_SPACES:
        return f"not a KNP line; expected a bunsetsu's line such as '* 2D', not {line[:40]!r}"
    return (
        "not a KNP line; expected surface, reading, lemma, then POS, sub-POS, "
        "conjugation type and form, each followed by its number"
    )


def _odd_morpheme(line: str) -> re.Match[str] | None:
    patterns = _SPACED_MORPHEME, _REPEATED_MORPHEME, _SHORT_MORPHEME
    return next(filter(None, (pattern.match(line) for pattern in patterns)), None)


def _morpheme(match: re.Match[str], pool: Pool) -> tuple[str, Features]:
    surface, reading, lemma, *tag = match.groups()
    if "\\" in match[0]:
        surface, reading, lemma = map(_unescape, (surface, reading, lemma))
    if surface in _HALF_WIDTH and _WAS_HALF_WIDTH.search(match.string):
        surface, reading, lemma = (_HALF_WIDTH.get(x, x) for x in (surface, reading, lemma))
    # Only a symbol can have a star for its lemma; on another word it means "the same".
    if lemma == BLANK and (match.re is _SHORT_MORPHEME or any(map(str.isalnum, surface))):
        lemma = surface
    features = (*tag, lemma, reading)
    return intern(surface), pool.with_star(features, len(tag)) if lemma == BLANK else pool[features]


def _unescape(text: str) -> str:
    return _ESCAPES.get(text) or _ESCAPED_SPACE.sub(" ", text)
