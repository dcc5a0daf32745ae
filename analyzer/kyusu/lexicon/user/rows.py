"""Read user words as people write them: a bare word, `word,POS,reading`, or a MeCab row."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from kyusu.errors import DataError
from kyusu.lexicon.mecab.rows import has_numbers, is_header
from kyusu.lexicon.words import join_row, split_row
from kyusu.text.reading import Decoding, read_lines

_FIRST_COLUMN_NAMES = {
    "word",
    "words",
    "surface",
    "term",
    "表層形",
    "表層",
    "単語",
    "見出し語",
    "見出し",
    "語",
}
_SECOND_COLUMN_NAMES = {"pos", "tag", "part of speech", "part_of_speech", "品詞"}
_COLUMN_NAMES = (
    _FIRST_COLUMN_NAMES,
    _SECOND_COLUMN_NAMES,
    {"reading", "yomi", "kana", "読み", "よみ", "ヨミ", "読み方", "ふりがな", "フリガナ"},
    {"lemma", "base", "base form", "原形", "基本形"},
)
_SEPARATOR_HINT = re.compile(r"sep=(.)")
_OPEN_QUOTE = re.compile(r'(^|,)\s*"([^"]|"")*$')


class ShortRow(NamedTuple):
    surface: str
    pos: str = ""
    reading: str = ""
    lemma: str = ""


def read_rows(path: Path, decoding: Decoding) -> Iterator[tuple[int, str]]:
    """Yield each row of a file as comma-separated, without blank rows or a header."""
    lines = [(n, line) for n, line in read_lines(path, decoding) if line.strip(",;\t \u3000")]
    hint = _SEPARATOR_HINT.fullmatch(lines[0][1]) if lines else None
    lines = lines[1:] if hint else lines
    separator = hint[1] if hint else _separator([line for _, line in lines])
    if separator != ",":
        import csv

        lines = [(n, join_row(next(csv.reader([line], delimiter=separator)))) for n, line in lines]
    rows = [split_row(line, 4) for _, line in lines[:2]]
    if len(rows) > 1 and not has_numbers(rows[1]) and (order := _named_order(lines[0][1])):
        for number, line in lines[1:]:
            if line.count('"') % 2 and _OPEN_QUOTE.search(line):
                raise DataError(
                    "a quote is not closed; a cell cannot hold a line end", path, number
                )
            fields = dict(enumerate(split_row(line)))
            yield number, join_row(fields.get(at, "") for at in order)
        return
    yield from lines[1:] if len(rows) > 1 and _is_header(*rows) else lines


def _named_order(header: str) -> list[int]:
    """Return the column of each part of a `ShortRow`, or -1, if `header` names two or more."""
    names = [name.strip().casefold() for name in split_row(header)]
    order = [next((i for i, n in enumerate(names) if n in known), -1) for known in _COLUMN_NAMES]
    return order if order[0] >= 0 and max(order[1:]) >= 0 else []


def _separator(lines: list[str]) -> str:
    """A spreadsheet may use tabs or semicolons; then every row has them outside quotes."""
    bare = [re.sub(r'"[^"]*"', "", line) for line in lines]
    for separator in "\t;":
        with_it = [line for line in bare if separator in line.strip(" ")]
        # A tab is never part of a word; a semicolon may be.
        is_general = len(with_it) == len(bare) or separator == "\t"
        if (
            with_it
            and is_general
            and all(line.count(separator) >= line.count(",") for line in with_it)
        ):
            return separator
    return ","


def _is_header(first: list[str], second: list[str]) -> bool:
    names = [field.strip().casefold() for field in first]
    if names[1:2] and names[1] in _SECOND_COLUMN_NAMES:
        return True
    if is_header(first) and len(first) > 4 and has_numbers(second):
        return True
    # Alone on its line, such a name is more likely a header than a word that needs adding.
    return names[0] in _FIRST_COLUMN_NAMES and (len(names) == 1 or is_header(first))


def is_mecab_row(fields: list[str]) -> bool:
    """Tell the two kinds apart by the result of `split_row(line, 4)`."""
    if len(fields) > 4 and fields[4].strip(", \t"):
        return True
    if len(fields) > 1 and fields[1].strip().removeprefix("-").isdecimal():
        return True
    return has_numbers(fields) and any(field.strip() for field in fields[1:4])
