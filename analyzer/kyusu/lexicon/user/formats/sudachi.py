"""The CSV from which Sudachi's dictionaries are built.

Its ids and costs are UniDic's, and its splits are not made in Sudachi's default mode, so all of
those are left aside.
"""

import re
import unicodedata
from collections.abc import Iterator

from kyusu.lexicon.mecab.rows import has_numbers, is_header
from kyusu.lexicon.user.formats.cells import Reading, table_of
from kyusu.lexicon.user.listed import Lines, Listed, Numbered, in_base_form

_KEY, _LEFT_ID, _SURFACE, _FIRST_LEVEL, _TYPE, _READING, _NORMALIZED, _BASE_ROW, _UNIT = (
    0, 1, 4, 5, 9, 11, 12, 13, 14
)  # fmt: skip
_N_COLUMNS = 18
_ESCAPE = re.compile(r"\\u(?:([0-9a-fA-F]{4})|\{([0-9a-fA-F]{1,5})\})")


def fits(cells: list[str]) -> bool:
    """Where a MeCab row has its POS, this has the word again."""
    return (
        len(cells) > _NORMALIZED
        and has_numbers(cells)
        and _folded(cells[_KEY]) == _folded(cells[_SURFACE]) != _folded(cells[_READING - 1])
    ) or (_N_COLUMNS <= len(cells) <= _N_COLUMNS + 1 and cells[_UNIT] in ("A", "B", "C"))


def read(lines: Lines, reading: Reading) -> Numbered:
    table = table_of(lines)
    table = table[1:] if table and is_header(table[0][1]) else table
    rows = [cells for _, cells in table]
    for number, cells in table:
        if len(cells) <= _READING or not has_numbers(cells) or not cells[_KEY]:
            reading.skip(number, f"{_N_COLUMNS} columns, as Sudachi has them")
        elif cells[_LEFT_ID] != "-1":  # Such a word is only ever a part of another.
            for word in _words_of(cells, rows):
                yield number, word


def _words_of(cells: list[str], rows: list[list[str]]) -> Iterator[Listed]:
    values = ["" if cell == "*" else _unescaped(cell) for cell in [*cells, "", ""]]
    pos = "-".join(filter(None, values[_FIRST_LEVEL:_TYPE]))
    # Sudachi looks text up in lower case, under the first column.
    for surface in dict.fromkeys(filter(None, (values[_SURFACE], values[_KEY]))):
        word = Listed(surface, pos, values[_READING], conjugation_type=values[_TYPE])
        index = values[_BASE_ROW].removeprefix("U")
        if not word.conjugation_type:
            yield word._replace(lemma=values[_NORMALIZED])
        elif index.isdecimal() and len(index) < 9 and int(index) < len(rows):
            base = _unescaped(rows[int(index)][_KEY])
            yield in_base_form(word, base if base[:1] == surface[0] else values[_NORMALIZED])
        else:
            yield in_base_form(word, values[_NORMALIZED])


def _unescaped(cell: str) -> str:
    if "\\u" not in cell:
        return cell
    text = _ESCAPE.sub(lambda match: chr(int(match[1] or match[2], 16)), cell)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _folded(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()
