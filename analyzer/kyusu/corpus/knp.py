"""The output of JUMAN and KNP, and the Kyoto corpora. Phrases and their links are passed over."""

import re
from collections.abc import Iterator
from sys import intern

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
_ESCAPE = re.compile(r'\\([ ␣"#@t])')
_ESCAPED = {"␣": " ", "t": "\t"}
_MAX_CACHED_LINES = 200_000


def is_knp(line: str) -> bool:
    return bool(_MORPHEME.match(line) or _PHRASE.match(line)) and len(line) > 1


def read_knp(lines: Lines, name: str, pool: Pool) -> Iterator[Sentence]:
    words: list[Word] = []
    start = 0
    parsed: dict[str, tuple[str, Features]] = {}
    for number, line in lines:
        if start and (seen := parsed.get(line)):
            words.append(Word(*seen))
            continue
        if start and _PHRASE.match(line):
            continue
        if line.rstrip(" ") in ("EOS", ""):
            if words:
                yield Sentence(words, name, start)
            words, start = [], 0
            continue
        start = start or number
        match = _MORPHEME.match(line)
        if match is None:
            # What is left of these marks are comments, phrases and JUMAN's other candidates.
            if line[0] == "#" or line.startswith("@ ") or _PHRASE.match(line):
                continue
            match = _SPACED_MORPHEME.match(line) or _SHORT_MORPHEME.match(line)
        if match is None:
            raise DataError(
                "not a KNP line; expected surface, reading, lemma, then POS, sub-POS, "
                "conjugation type and form, each followed by its number",
                name,
                number,
            )
        surface, reading, lemma, pos, sub_pos, type_, form = match.groups()
        if "\\" in line:
            surface, reading, lemma = map(_unescape, (surface, reading, lemma))
        if surface.strip(" \t"):
            lemma = surface if lemma == BLANK else lemma
            words.append(Word(intern(surface), pool[pos, sub_pos, type_, form, lemma, reading]))
            if len(parsed) < _MAX_CACHED_LINES:
                parsed[line] = words[-1].surface, words[-1].features
        elif words:
            words[-1].space_after = True
    if words:
        yield Sentence(words, name, start)


def _unescape(text: str) -> str:
    return _ESCAPE.sub(lambda match: _ESCAPED.get(match[1], match[1]), text)
