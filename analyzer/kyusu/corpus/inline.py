"""A sentence a line: word/TAG, and words with spaces between them."""

import re
from collections.abc import Iterator
from sys import intern

from kyusu.corpus.pool import Features, Lines, Pool
from kyusu.corpus.types import Sentence, Word
from kyusu.errors import DataError

# People's Daily opens a line with its number, and brackets names: [中央/n 电视台/n]nt.
_LINE_NUMBER = re.compile(r"\d{8}-\d\d-\d{3}-\d{3}/m")
_NAME_END = re.compile(r"(?<=[A-Za-z])\]/?[A-Za-z]+$")


def read_tagged(lines: Lines, name: str, pool: Pool) -> Iterator[Sentence]:
    parsed: dict[str, tuple[str, Features]] = {}
    for number, line in lines:
        tokens = [token for token in line.replace("\t", " ").split(" ") if token]
        if tokens and _LINE_NUMBER.fullmatch(tokens[0]):
            del tokens[0]
        if "]" in line and any(map(_NAME_END.search, tokens)):
            tokens = [_NAME_END.sub("", re.sub(r"^\[(?!/)", "", token)) for token in tokens]
        for token in tokens:
            if token not in parsed:
                surface, _, tag = token.rpartition("/")
                if not surface or not tag:
                    raise DataError(f"expected word/TAG, not {token[:40]!r}", name, number)
                parsed[token] = intern(surface.replace("\\/", "/")), pool[tag,]
        if tokens:
            yield Sentence([Word(*parsed[token]) for token in tokens], name, number)


def read_words(lines: Lines, name: str, pool: Pool) -> Iterator[Sentence]:
    for number, line in lines:
        if words := [Word(intern(surface)) for surface in line.split()]:
            yield Sentence(words, name, number)
