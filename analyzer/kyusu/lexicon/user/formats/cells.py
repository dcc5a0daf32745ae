"""Split the lines of a list into cells, however a spreadsheet or an editor has saved them."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from kyusu.lexicon.user.listed import Lines
from kyusu.lexicon.user.notes import Notes
from kyusu.lexicon.words import split_row

# What a header may call the word, its POS, its reading and its lemma.
WORD_NAMES = {
    *("word", "words", "surface", "term"),
    *("表層形", "表層", "表記", "単語", "語句", "見出し語", "見出し", "語", "词", "词语", "单词"),
}
POS_NAMES = {"pos", "tag", "part of speech", "part_of_speech", "品詞", "词性"}
_COLUMN_NAMES = (
    WORD_NAMES,
    POS_NAMES,
    {"reading", "yomi", "kana", "読み", "よみ", "ヨミ", "読み方", "ふりがな", "フリガナ"},
    {"lemma", "base", "base form", "原形", "基本形"},
)
_SEPARATOR_HINT = re.compile(r"sep=(.)")
_QUOTED = re.compile(r'"[^"]*"')
# A hash sign that starts a word, as in #tag, starts no comment.
is_comment = re.compile(r"#([\s#]|$)").match
is_count = re.compile(r"\d+([,.\s]\d{3})*([.,]\d+)?([eE][-+]?\d+)?").fullmatch

Table = list[tuple[int, list[str]]]


@dataclass
class Reading:
    """What the readers of one list share."""

    notes: Notes
    is_pos: Callable[[str], bool]
    misfits: list[int] = field(default_factory=list)  # the numbers of their lines

    def skip(self, line: int, expected: str) -> None:
        """Published lists have stray rows, which should not cost the user all the others."""
        self.misfits.append(line)
        self.notes.add(line, f"skipped a row that is not {expected}")


def separator_of(lines: Lines) -> tuple[str, Lines]:
    """Return the separator, and the lines without comments and without one that names it."""
    lines = [(n, line) for n, line in lines if line[0] != "#" or not is_comment(line)]
    if lines and (hint := _SEPARATOR_HINT.fullmatch(lines[0][1])):
        return hint[1], lines[1:]
    bare = [_QUOTED.sub("", line) if '"' in line else line for _, line in lines]
    for separator in "\t;":
        with_it = [line for line in bare if separator in line]
        # A tab is never part of a word, but it may have strayed in. A semicolon may be.
        is_general = len(with_it) == len(bare) or (
            with_it
            and separator == "\t"
            and len(with_it) >= sum("," in line and "\t" not in line for line in bare)
        )
        n_plain = sum(line.count(separator) >= line.count(",") for line in with_it)
        if is_general and 2 * n_plain > len(with_it):
            return separator, lines
    return ",", lines


def split_line(line: str, separator: str) -> list[str]:
    if separator == ",":
        return split_row(line)
    cells = line.split(separator)
    # A quote that nothing closes is a character of its word.
    if '"' in line and line.count('"') % 2 == 0:
        import csv

        try:
            return next(csv.reader([line], delimiter=separator, strict=True))
        except csv.Error:
            return cells
    return cells


def table_of(lines: Lines, separator: str | None = None) -> Table:
    """Return the stripped cells of each row, without a header or empty cells at a row's end."""
    if separator is None:
        separator, lines = separator_of(lines)
    table = [
        (number, [cell.strip() for cell in split_line(line.rstrip(separator), separator)])
        for number, line in lines
    ]
    return table[1:] if len(table) > 1 and _is_header(table[0][1]) else table


def _is_header(cells: list[str]) -> bool:
    """A row about a word such as 単語 has a count, kana or the word again beside it."""
    names = [cell.casefold() for cell in cells[:2]]
    others = [name for name in names if name not in WORD_NAMES]
    return bool(named_order(cells)) or (
        len(others) == len(names) - 1
        and not any(is_count(name) or "ぁ" <= name[:1] <= "ヾ" for name in others)
    )


def named_order(header: list[str]) -> list[int]:
    """Return the columns of word, POS, reading and lemma, or -1, if `header` names two or more."""
    names = [name.strip().casefold() for name in header]
    order = [next((i for i, n in enumerate(names) if n in known), -1) for known in _COLUMN_NAMES]
    return order if order[0] >= 0 and max(order[1:]) >= 0 else []
