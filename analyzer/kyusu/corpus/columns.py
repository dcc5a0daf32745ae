"""A word a line and `EOS` after each sentence: the formats of MeCab, ChaSen and UniDic."""

import re
from collections.abc import Callable, Iterator, Sequence
from sys import intern

from kyusu import data
from kyusu.corpus.layouts import is_upos
from kyusu.corpus.pool import Features, Lines, Pool, peek
from kyusu.corpus.types import BLANK, Sentence, Word
from kyusu.errors import DataError
from kyusu.lexicon.words import join_row, split_row

_LEVELS = 4
# The POS column of `chasen -e` and `-c`: names with numbers, or three numbers.
_NUMBERED_TAG = re.compile(r"(\S+) \d+ (\S+) \d+ (\S+) \d+|(\d+) (\d+) (\d+)")
# UniDic's `chamame` formats have no EOS, but a first column with B where a sentence starts.
_BOUNDARY = re.compile(r"(B*)(?:\t|$)")
_CHAMAME2_COLUMNS = 11
_VERBOSE_OPENING = re.compile(r"surface:[^\t]+\tpos1:")


def read_mecab(lines: Lines, name: str, pool: Pool) -> Iterator[Sentence]:
    def parse(rest: str) -> Features | None:
        row = rest.partition("\t")[0]
        return pool[tuple(split_row(row))] if row.strip() else None

    return _read(lines, name, parse, "a word, a tab and its comma-separated features")


def read_chasen(lines: Lines, name: str, pool: Pool) -> Iterator[Sentence]:
    head, lines = peek(lines)
    tags = [columns[3] for line in head if len(columns := line.split("\t")) > 3]
    # A model with universal tags prints UPOS-XPOS, and XPOS may have hyphens of its own.
    is_universal = bool(tags) and all(is_upos(tag.partition("-")[0]) for tag in tags)

    def parse(rest: str) -> Features | None:
        reading, lemma, pos, type_, form, *_ = [*rest.split("\t"), "", "", "", ""]
        if not pos:
            return None
        if is_universal:
            upos, _, xpos = pos.partition("-")
            return pool[upos, xpos, lemma]
        if numbered := _NUMBERED_TAG.fullmatch(pos):
            pos, type_, form = filter(None, numbered.groups())
        return pool[(*split_levels(pos), type_, form, lemma, reading)]

    return _read(lines, name, parse, "a word, its reading, lemma and POS, with tabs between them")


def split_levels(pos: str, n_levels: int = _LEVELS) -> list[str]:
    """Split a POS at its hyphens. The last level keeps any further ones."""
    levels = [level or BLANK for level in pos.split("-", n_levels - 1)]
    return levels + [BLANK] * (n_levels - len(levels))


def read_unidic(lines: Lines, name: str, pool: Pool) -> Iterator[Sentence]:
    """Read the formats of UniDic's dicrc that have tabs between the features."""
    head, lines = peek(lines)
    if any(map(_VERBOSE_OPENING.match, head)):
        return read_mecab(_without_labels(lines), name, pool)
    if _has_boundary_column(head):
        lines = _with_eos(lines)

    def parse(rest: str) -> Features | None:
        sound, lemma_kana, lemma, pos, type_, form, *_ = [*rest.split("\t"), *[""] * 5]
        kana = _kana(sound, lemma_kana)
        return pool[(*split_levels(pos), type_, form, lemma, kana, sound)] if pos else None

    expected = "a word, its pronunciation, the lemma's kana, the lemma and the POS, between tabs"
    return _read(lines, name, parse, expected)


def is_unidic(head: Sequence[str]) -> bool:
    """Where ChaSen has the lemma, UniDic has its kana, and the POS comes a column later."""
    if any(map(_VERBOSE_OPENING.match, head)) or _has_boundary_column(head):
        return True
    rows = [line.split("\t") for line in head if "\t" in line]
    is_kana = re.compile(data.load("corpora")["kana"]).fullmatch
    n_fitting = sum(
        len(row) > 4
        and bool(row[4])
        and (row[2] in ("", row[3]) or bool(is_kana(row[2]) and row[2] >= "ァ"))
        and "," not in row[1].replace(row[0], "")
        for row in rows
    )
    return 2 * n_fitting > len(rows)


def _has_boundary_column(head: Sequence[str]) -> bool:
    rows = [line.split("\t") for line in head if line.strip("B")]
    return (
        bool(rows)
        and bool(rows[0][0])
        and all(len(row) > 5 and not row[0].strip("B") and row[5] for row in rows)
    )


def _with_eos(lines: Lines) -> Lines:
    for number, line in lines:
        if boundary := _BOUNDARY.match(line):
            if boundary[1]:
                yield number, "EOS"
            columns = line[boundary.end() :].split("\t")
            if len(columns) == _CHAMAME2_COLUMNS:
                columns[1], columns[3] = columns[8], columns[1]
            line = "\t".join(columns)
        yield number, line


def _without_labels(lines: Lines) -> Lines:
    for number, line in lines:
        if "\t" in line:
            surface, *values = (column.partition(":")[2] for column in line.split("\t"))
            line = f"{surface}\t{join_row(value or BLANK for value in values)}"
        yield number, line


def _kana(sound: str, lemma_kana: str) -> str:
    """Spell a pronunciation as the lemma is spelled, as far as the two sound alike."""
    spellings = data.load("corpora")["sounds"]
    n_alike = 0
    for heard, written in zip(sound, lemma_kana, strict=False):
        if written != heard and written not in spellings.get(heard, ""):
            break
        n_alike += 1
    return lemma_kana[:n_alike] + sound[n_alike:]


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
        # A space is a line of its own, or comes before the word as in `-O chasen2`.
        if surface[0] == " " and words:
            words[-1].space_after = True
        if surface := surface.lstrip(" "):
            words.append(Word(intern(surface), features))
    if words:
        yield Sentence(words, name, start)
