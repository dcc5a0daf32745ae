"""Read matrix.def and char.def."""

import io
import re
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from kyusu.errors import DataError
from kyusu.lexicon.dictionary import (
    MAX_CATEGORIES,
    Category,
    CharClasses,
    char_entry,
    check_matrix_size,
)
from kyusu.lexicon.mecab.binary import complete_table
from kyusu.lexicon.mecab.rows import MAX_COST, MIN_COST
from kyusu.text.reading import Block

_RANGE = re.compile(r"0[xX]([0-9a-fA-F]{1,6})(?:\.\.0[xX]([0-9a-fA-F]{1,6}))?")
_CATEGORY = re.compile(r"(\S+) ([01]) ([01]) (\d|1[0-5])")
_LAST_CHAR = 0xFFFF


def read_matrix(blocks: Iterator[Block], path: Path) -> NDArray[np.int16]:
    first = next(blocks, Block(b"\n", 1, 1))
    data = first.data.lstrip()
    line = first.first_line + first.data.count(b"\n", 0, len(first.data) - len(data))
    header, _, rest = data.partition(b"\n")
    if not re.fullmatch(rb"\d{1,9}\s+\d{1,9}\s*", header):
        raise DataError(
            "expected the number of right ids and of left ids", path, line if data else None
        )
    n_right_ids, n_left_ids = map(int, header.split())
    check_matrix_size(n_right_ids, n_left_ids, path, line)
    costs = np.zeros((n_right_ids, n_left_ids), np.int16)
    _fill(costs, Block(rest, line + 1, rest.count(b"\n")), path)
    for block in blocks:
        _fill(costs, block, path)
    return costs


def _fill(costs: NDArray[np.int16], block: Block, path: Path) -> None:
    if not block.data.strip():
        return
    lowest, highest = (0, 0, MIN_COST), (costs.shape[0] - 1, costs.shape[1] - 1, MAX_COST)
    try:
        with warnings.catch_warnings(action="error"):
            cells = np.loadtxt(io.StringIO(block.data.decode()), np.int32, comments=None, ndmin=2)
        if cells.shape[1] == 3 and (cells >= lowest).all() and (cells <= highest).all():
            costs[cells[:, 0], cells[:, 1]] = cells[:, 2]
            return
    except (ValueError, Warning):
        pass
    if block.n_lines == 1:
        raise DataError(
            f"expected a right id up to {highest[0]}, a left id up to {highest[1]} "
            f"and a cost within {MIN_COST} to {MAX_COST}",
            path,
            block.first_line,
        )
    for number, line in enumerate(block.data.split(b"\n"), block.first_line):
        _fill(costs, Block(line, number, 1), path)


def read_char_classes(lines: Iterable[tuple[int, str]], path: Path) -> CharClasses:
    categories: dict[str, Category] = {}
    ranges: list[tuple[int, int, list[str], int]] = []
    for number, line in lines:
        words = line.partition("#")[0].split()
        if not words:
            continue
        if match := _RANGE.fullmatch(words[0]):
            first, last = int(match[1], 16), int(match[2] or match[1], 16)
            if not first <= last <= _LAST_CHAR or len(words) < 2:
                raise DataError(
                    "expected a rising range up to 0xFFFF, then categories", path, number
                )
            ranges.append((first, last, words[1:], number))
        elif (match := _CATEGORY.fullmatch(" ".join(words[:4]))) and words[0] not in categories:
            if len(categories) == MAX_CATEGORIES:
                raise DataError(f"more than {MAX_CATEGORIES} categories", path, number)
            categories[match[1]] = Category(
                match[1], match[2] == "1", match[3] == "1", int(match[4])
            )
        else:
            raise DataError(
                "expected a range, or a new name with INVOKE (0 or 1), GROUP (0 or 1) "
                "and LENGTH (0 to 15)",
                path,
                number,
            )
    if missing := {"DEFAULT", "SPACE"} - set(categories):
        raise DataError(f"the category {min(missing)} must be declared", path)

    listed, numbers = list(categories.values()), {name: i for i, name in enumerate(categories)}
    default = numbers["DEFAULT"]
    table = np.full(_LAST_CHAR + 1, char_entry(listed, default, [default]), np.uint32)
    for first, last, names, number in ranges:
        if missing := set(names) - set(numbers):
            raise DataError(f"the category {min(missing)} is not declared", path, number)
        members = [numbers[name] for name in names]
        table[first : last + 1] = char_entry(listed, members[0], members)
    return CharClasses(listed, complete_table(table))
