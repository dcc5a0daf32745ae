"""The five columns of a MeCab CSV row: surface, left id, right id, cost and features."""

import re
from typing import NamedTuple

from kyusu.errors import DataError
from kyusu.lexicon.words import join_row, split_row

MIN_COST = -32_768
MAX_COST = 32_767
_NUMBER = re.compile(r"\s*(?:([+-]?\d{1,12})(?:\.0*)?)?\s*")

_ALL_QUOTED = re.compile(r'(?:"[^"]*")+(?:,(?:"[^"]*")+)+')


class Row(NamedTuple):
    """None stands for a value left to be inferred."""

    surface: str
    left_id: int | None
    right_id: int | None
    cost: int | None
    features: str


def has_numbers(fields: list[str]) -> bool:
    """Tell whether the second to fourth fields are each a whole number or empty."""
    return len(fields) >= 4 and all(map(_NUMBER.fullmatch, fields[1:4]))


def is_header(fields: list[str]) -> bool:
    """Tell whether a file's first row names the columns."""
    return len(fields) >= 4 and all(
        field.strip() and not any(map(str.isdigit, field)) for field in fields[1:4]
    )


def parse_row(fields: list[str], n_right_ids: int, n_left_ids: int) -> Row:
    """Check the result of `split_row(line, 4)`. The caller adds the place to any error."""
    row = parse_numbers(fields)
    check_ids(row, n_right_ids, n_left_ids)
    return row


def check_ids(row: Row, n_right_ids: int, n_left_ids: int) -> None:
    sides = ("left", row.left_id, n_left_ids), ("right", row.right_id, n_right_ids)
    for side, value, n_ids in sides:
        if value is not None and value >= n_ids:
            raise DataError(f"the {side} id {value} is past the matrix, whose last is {n_ids - 1}")


def parse_numbers(fields: list[str]) -> Row:
    """Do what `parse_row` does, for a matrix that is not known."""
    if not has_numbers(fields):
        if re.match(r"[^,]*?([\t;])-?\d*\1-?\d*\1", fields[0]):
            raise DataError("the columns are not separated by commas; save the file with commas")
        for name, field in zip(("left id", "right id", "cost"), fields[1:], strict=False):
            if len(fields) > 4 and not _NUMBER.fullmatch(field):
                raise DataError(f"the {name} {field[:40]!r} is not a whole number in plain digits")
        raise DataError("expected `surface,left id,right id,cost,features` with whole numbers")
    matches = [_NUMBER.fullmatch(field) for field in fields[1:4]]
    left, right, cost = (int(match[1]) if match and match[1] else None for match in matches)
    if cost is not None and not MIN_COST <= cost <= MAX_COST:
        raise DataError(f"the cost {cost} is not within {MIN_COST} to {MAX_COST}")
    left, right = (None if value is None or value < 0 else value for value in (left, right))
    return Row(fields[0], left, right, cost, _features(fields[4]) if len(fields) > 4 else "")


def _features(row: str) -> str:
    """A star in quotes is a value, unless the program that saved the row quotes every field."""
    return join_row(split_row(row)) if '"*"' in row and _ALL_QUOTED.fullmatch(row) else row
