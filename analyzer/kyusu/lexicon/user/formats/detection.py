"""Tell the format of a list. Rows from all through it vote, as one row may suit several."""

import re
from collections import Counter

from kyusu.lexicon.mecab.rows import has_numbers
from kyusu.lexicon.user.formats import counts, ime, kuromoji, sudachi
from kyusu.lexicon.user.formats.cells import (
    Reading,
    Table,
    is_count,
    named_order,
    separator_of,
    split_line,
    table_of,
)
from kyusu.lexicon.user.kana import has_kana, is_hiragana, is_kana
from kyusu.lexicon.user.listed import Lines

_CHASEN_FIELD = re.compile(r"\(\s*(品詞|POS)\s*\(|\(\s*(見出し語|LEX)[\s(]")
# So many words that each end in a number are counted, even if they look like names of products.
_MANY = 20
_N_VOTERS = 10_000


def detect(lines: Lines, reading: Reading) -> str:
    if any(ime.is_header(line) for _, line in lines[:_MANY]):
        return "ime"
    statements = [line.lstrip() for _, line in lines if line.lstrip()[:1] != ";"]
    if statements and statements[0][:1] == "(" and any(map(_CHASEN_FIELD.search, statements)):
        return "chasen"
    if statements and all(ime.is_skk(line) for line in statements[:: len(statements) // _MANY + 1]):
        return "skk"
    separator, body = separator_of([(n, line) for n, line in lines if line[0] not in "#!"])
    if not body:
        return "csv"
    if all(counts.count_first(line) for _, line in body):
        return "counts"
    separated = [(n, line) for n, line in body if separator in line]
    if 2 * len(separated) < len(body) and (spaced := _spaced_format(body, reading)):
        return spaced
    first = split_line(body[0][1], separator)
    voted = _voted_format(table_of(_sample(separated), separator), separator, reading)
    # A header that names the columns settles their order.
    return "csv" if named_order(first) and voted not in ("sudachi", "kuromoji") else voted


def _sample(lines: Lines) -> Lines:
    return lines[:: len(lines) // _N_VOTERS + 1]


def _voted_format(table: Table, separator: str, reading: Reading) -> str:
    votes = Counter(_vote(cells, reading) for _, cells in table if len(cells) > 1)
    # After a word in hiragana, a POS of the user's own looks like a word after its reading.
    if separator == "\t" or len({cells[1] for _, cells in table if len(cells) > 1}) > 1:
        votes["ime"] += votes["reading first"]
    del votes["reading first"]
    return max(["csv", *votes], key=votes.__getitem__)


def _vote(cells: list[str], reading: Reading) -> str:
    first, second, third = [*cells, ""][:3]
    if len(cells) > 3 and has_numbers(cells):
        return "sudachi" if sudachi.fits(cells) else "csv"
    if kuromoji.fits(cells, reading):
        return "kuromoji"
    if not second or reading.is_pos(second):
        return "csv"
    has_pos = bool(third) and reading.is_pos(ime.pos_name(third) if is_kana(first) else third)
    if is_count(second) and not (has_pos and is_hiragana(first)):
        # With more columns, it is a MeCab row that has a fault.
        return "csv" if len(cells) > 3 or is_count(third) else "counts"
    if is_count(first) and not third and not is_kana(second):
        return "counts"
    if is_kana(second) and not (has_pos and is_hiragana(first)):
        return "csv" if is_kana(third) and not has_pos else "readings"
    if has_pos:
        return "ime"
    return "reading first" if is_hiragana(first) and not is_kana(third) else "csv"


def _spaced_format(body: Lines, reading: Reading) -> str | None:
    """Tell whether spaces separate columns, or are within words such as "Windows 11"."""
    spaced = [(n, line.strip()) for n, line in body if len(line.split(None, 1)) > 1]
    if not spaced:
        return None
    share, voters = len(spaced) / len(body), [line for _, line in _sample(spaced)]
    is_chinese = not any(has_kana(line) for _, line in _sample(body))
    n_sure = n_counted = n_likely = n_tagged = 0
    for line in voters:
        word, count, pos = counts.split_jieba(line, reading)
        is_unspaced = word[-1] >= "\u0e00"  # Thai, and the scripts of East Asia
        has_pos = bool(pos) and (bool(count) or is_unspaced) and reading.is_pos(pos)
        n_tagged += has_pos
        n_counted += bool(count)
        n_sure += has_pos or (bool(count) and is_unspaced and is_chinese)
        n_likely += bool(count) and (is_unspaced or word.islower())
    if 2 * n_sure >= len(voters):
        return "jieba" if n_tagged or is_chinese else "counts"
    is_all_counted = share == 1 and n_counted == len(voters) >= _MANY
    if is_all_counted or 2 * n_likely * share > len(voters):
        return "counts"
    pairs = [line.rsplit(None, 1) for line in voters]
    is_read = all(is_kana(sound) for _, sound in pairs) and not all(is_kana(w) for w, _ in pairs)
    return "readings" if is_read and share == 1 and len(voters) > 1 else None
