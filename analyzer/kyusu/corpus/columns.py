"""A word a line and `EOS` after each sentence: the formats of MeCab and ChaSen."""

from collections.abc import Callable, Iterator
from sys import intern

from kyusu.corpus.pool import Features, Lines, Pool
from kyusu.corpus.types import BLANK, Sentence, Word
from kyusu.errors import DataError
from kyusu.lexicon.words import split_row

_CHASEN_LEVELS = 4


def read_mecab(lines: Lines, name: str, pool: Pool) -> Iterator[Sentence]:
    def parse(rest: str) -> Features | None:
        row = rest.partition("\t")[0]
        return pool[tuple(split_row(row))] if row.strip() else None

    return _read(lines, name, parse, "a word, a tab and its comma-separated features")


def read_chasen(lines: Lines, name: str, pool: Pool) -> Iterator[Sentence]:
    def parse(rest: str) -> Features | None:
        reading, lemma, pos, type_, form, *_ = [*rest.split("\t"), "", "", "", ""]
        levels = [*pos.split("-", _CHASEN_LEVELS - 1), *[BLANK] * _CHASEN_LEVELS][:_CHASEN_LEVELS]
        return pool[(*levels, type_, form, lemma, reading)] if pos else None

    return _read(lines, name, parse, "a word, its reading, lemma and POS, with tabs between them")


def _read(
    lines: Lines, name: str, parse: Callable[[str], Features | None], expected: str
) -> Iterator[Sentence]:
    parsed: dict[str, Features | None] = {}
    words: list[Word] = []
    start = 0
    for number, line in lines:
        surface, _, rest = line.rstrip(" ").partition("\t")
        if not rest.strip() and surface.strip(" ") in ("EOS", ""):
            if words:
                yield Sentence(words, name, start)
            words, start = [], 0
            continue
        features = parsed.get(rest) or parsed.setdefault(rest, parse(rest))
        if not surface or features is None:
            if not rest and line.startswith(("# ", "* ")):  # a comment, or CaboCha's phrase
                continue
            raise DataError(f"expected {expected}, or EOS", name, number)
        start = start or number
        if surface.strip(" "):
            words.append(Word(intern(surface), features))
        elif words:
            words[-1].space_after = True
    if words:
        yield Sentence(words, name, start)
