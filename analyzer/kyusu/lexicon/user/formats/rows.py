"""Read words as people write them: bare, `word,POS,reading`, `word,reading`, or as MeCab rows."""

import re

from kyusu.errors import DataError
from kyusu.lexicon.mecab.rows import Row, has_numbers, is_header, parse_numbers
from kyusu.lexicon.user.formats import kuromoji
from kyusu.lexicon.user.formats.cells import (
    POS_NAMES,
    WORD_NAMES,
    Reading,
    is_count,
    named_order,
    separator_of,
    split_line,
    table_of,
)
from kyusu.lexicon.user.kana import is_kana
from kyusu.lexicon.user.listed import Lines, Listed, Numbered
from kyusu.lexicon.words import join_row, split_row

_OPEN_QUOTE = re.compile(r'(^|,)\s*"([^"]|"")*$')


def read(lines: Lines, reading: Reading) -> Numbered:
    separator, lines = separator_of(lines)
    if separator != ",":
        lines = [(number, join_row(split_line(line, separator))) for number, line in lines]
    rows = [split_row(line, 4) for _, line in lines[:2]]
    order = named_order(split_row(lines[0][1])) if len(rows) > 1 else []
    if order and not (has_numbers(rows[1]) and is_mecab_row(rows[1])):
        yield from _read_named(lines[1:], order, reading)
        return
    for number, line in lines[1:] if len(rows) > 1 and _is_header(*rows) else lines:
        yield number, read_row(number, line, reading)


def read_words(lines: Lines, reading: Reading) -> Numbered:
    """Each line is one word, whatever it holds."""
    return ((number, Listed(line.strip())) for number, line in lines if line.strip())


def read_readings(lines: Lines, reading: Reading) -> Numbered:
    """A POS may follow the reading. Rows of Kyusu's other kinds may stand among these."""
    table = table_of(lines)
    if all(len(cells) == 1 for _, cells in table):
        table = [(number, cells[0].rsplit(None, 1) or cells) for number, cells in table]
    for number, cells in table:
        word, sound, pos = [*cells, "", ""][:3]
        is_other = has_numbers(cells) or (not is_kana(sound) and reading.is_pos(sound))
        if is_other or not word:
            yield number, read_row(number, join_row(cells), reading)
        else:
            yield number, Listed(word, pos if reading.is_pos(pos) else "", sound)


def read_row(number: int, text: str, reading: Reading) -> Listed | Row:
    fields = split_row(text, 4)
    try:
        if text.count('"') % 2 and text.lstrip().startswith('"'):
            raise DataError('a quote is not closed; write a quote within a field as ""')
        is_long = is_mecab_row(fields)
        # A dictionary may well have an entry for the full-width space.
        if not fields[0].strip(" \t" if is_long else None):
            raise DataError("the first column, the word, is empty")
        if is_long:
            # No word starts or ends in a space, so one that did would never be found.
            return parse_numbers([fields[0].strip(" \t"), *fields[1:]])
    except DataError as error:
        raise reading.notes.error(number, error.cause, text) from None
    return _short_row(number, [field.strip() for field in fields[:4]], reading)


def _short_row(number: int, cells: list[str], reading: Reading) -> Listed:
    if len(cells) == 1:
        return Listed(cells[0])
    if kuromoji.fits(cells, reading):
        return kuromoji.word_of(number, cells, reading)
    word, pos, sound, lemma = [*cells, "", ""][:4]
    if is_count(pos) or (is_kana(pos) and not is_kana(sound) and not reading.is_pos(pos)):
        pos, sound = sound, pos
    return Listed(word, pos, "" if is_count(sound) or sound == "*" else sound, lemma)


def _read_named(lines: Lines, order: list[int], reading: Reading) -> Numbered:
    for number, line in lines:
        fields = dict(enumerate(split_row(line)))
        word, pos, sound, lemma = (fields.get(at, "").strip() for at in order)
        if line.count('"') % 2 and _OPEN_QUOTE.search(line):
            cause = "a quote is not closed; a cell cannot hold a line end"
            raise reading.notes.error(number, cause, line)
        if not word:
            raise reading.notes.error(number, "the column of the word is empty", line)
        yield number, Listed(word, pos, sound, lemma)


def _is_header(first: list[str], second: list[str]) -> bool:
    names = [field.strip().casefold() for field in first]
    if names[1:2] and names[1] in POS_NAMES:
        return True
    if is_header(first) and len(first) > 4 and has_numbers(second):
        return True
    # Alone on its line, such a name is more likely a header than a word that needs adding.
    return names[0] in WORD_NAMES and (len(names) == 1 or is_header(first))


def is_mecab_row(fields: list[str]) -> bool:
    """Tell it from a short row by the result of `split_row(line, 4)`."""
    if len(fields) < 3:
        return False
    if len(fields) > 4 and fields[4].strip(", \t"):
        return True
    first, second = (field.strip().removeprefix("-").isdecimal() for field in fields[1:3])
    return (first and second) or (has_numbers(fields) and any(map(str.strip, fields[2:4])))
