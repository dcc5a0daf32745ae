"""Words with their counts: in two columns, or as jieba has them, `word count POS`."""

import re

from kyusu.lexicon.mecab.rows import has_numbers
from kyusu.lexicon.user.formats.cells import WORD_NAMES, Reading, is_comment, is_count, table_of
from kyusu.lexicon.user.formats.rows import read_row
from kyusu.lexicon.user.kana import is_kana
from kyusu.lexicon.user.listed import Lines, Listed, Numbered
from kyusu.lexicon.words import join_row

# Count and POS may each be missing. HanLP puts the POS first, and may have several such pairs.
_JIEBA = re.compile(
    r"(?P<word>.+?)(?:\s+(?P<count>[0-9]+))?(?:\s+(?P<pos>[A-Za-z][A-Za-z0-9]*))?"
    r"(?:\s+(?P<late_count>[0-9]+)(?:\s+[A-Za-z]+\s+[0-9]+)*)?"
)
_LONGEST_LINE = 300  # past which the expression above could take long
# What `sort | uniq -c` prints.
count_first = re.compile(r" +([0-9]+)\s(.*\S.*)").fullmatch


def read(lines: Lines, reading: Reading) -> Numbered:
    if all(count_first(line) for _, line in lines):
        lines = [(number, "\t".join(line.split(None, 1))) for number, line in lines]
    table = table_of(lines)
    if all(len(cells) == 1 for _, cells in table):
        yield from read_jieba(lines, reading)
        return
    n_first = sum(bool(is_count(cells[0])) for _, cells in table)
    n_second = sum(bool(cells[1:] and is_count(cells[1])) for _, cells in table)
    for number, cells in table:
        count, word, *rest = [*cells, ""]
        if n_second >= n_first:
            count, word = word, count
        if not word:
            reading.skip(number, "a word and a count")
        elif word == cells[0] and (has_numbers(cells) or is_kana(count) or reading.is_pos(count)):
            yield number, read_row(number, join_row(cells), reading)
        elif is_count(count) or word.casefold() not in WORD_NAMES:
            pos = rest[0] if rest and reading.is_pos(rest[0]) else ""
            yield number, Listed(word, pos, is_counted=True)


def read_jieba(lines: Lines, reading: Reading) -> Numbered:
    for number, line in lines:
        if is_comment(line) and not is_count(line[1:].strip().partition(" ")[0]):
            continue
        word, count, pos = split_jieba(line, reading)
        if not word:
            reading.skip(number, "a word, a count and a POS")
        elif count and not count.strip("0"):
            reading.notes.add(number, "skipped {}: in jieba a count of 0 takes a word out", word)
        else:
            yield number, Listed(word, pos, is_counted=True)


def split_jieba(line: str, reading: Reading) -> tuple[str, str, str]:
    """Return the word, the count and the POS."""
    line = line.strip()
    cells = line.split(" ")
    if len(cells) == 3 and cells[1].isdecimal() and cells[2].isalpha() and cells[2].islower():
        return cells[0], cells[1], cells[2]
    match = _JIEBA.fullmatch(line) if len(line) <= _LONGEST_LINE else None
    if match is None:
        return line, "", ""
    word, count, pos, late_count = match.groups("")
    if pos and (not count or late_count) and not _is_tag(word, pos, reading):
        # The last word of a name, as in Blue Moon, is no POS.
        return line[: match.end("pos")], late_count, ""
    if count and late_count:
        return line[: match.start("late_count")].rstrip(), late_count, ""
    return word, count or late_count, pos


def _is_tag(word: str, pos: str, reading: Reading) -> bool:
    return pos.islower() and (reading.is_pos(pos) or (len(pos) <= 4 and not word[-1].isascii()))
