"""Dictionary entries in memory, and the CSV rows that hold their features."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

_FIELD = re.compile(r'[ \t]*(?:"((?:[^"]|"")*)"?[^,]*|([^,]*))(,?)')


@dataclass
class Words:
    """Entries as parallel columns. Among entries with one surface, the order breaks ties."""

    surfaces: list[str] = field(default_factory=list)
    features: list[str] = field(default_factory=list)  # one CSV row each
    left_ids: list[int] = field(default_factory=list)
    right_ids: list[int] = field(default_factory=list)
    costs: list[int] = field(default_factory=list)
    pos_ids: list[int] = field(default_factory=list)
    # Empty, or a second CSV row for each entry, which only templates can print.
    details: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.surfaces)

    def add(
        self, surface: str, features: str, left_id: int, right_id: int, cost: int, pos_id: int = 1
    ) -> None:
        self.surfaces.append(surface)
        self.features.append(features)
        self.left_ids.append(left_id)
        self.right_ids.append(right_id)
        self.costs.append(cost)
        self.pos_ids.append(pos_id)

    def extend(self, other: "Words") -> None:
        for name, column in vars(self).items():
            column.extend(getattr(other, name))


def split_row(row: str, max_splits: int = -1) -> list[str]:
    """Split a CSV row as MeCab does. After `max_splits` fields, the rest is kept verbatim."""
    if '"' not in row and ", " not in row and ",\t" not in row:
        return row.lstrip(" \t").split(",", max_splits)
    fields: list[str] = []
    for match in _FIELD.finditer(row):
        if len(fields) == max_splits:
            return [*fields, row[match.start() :].lstrip(" \t")]
        quoted, plain, comma = match.groups()
        fields.append(plain if quoted is None else quoted.replace('""', '"'))
        if not comma:
            break
    return fields


def join_row(fields: Iterable[str]) -> str:
    return ",".join(map(quote_field, fields))


def quote_field(text: str) -> str:
    if "," in text or '"' in text or text.startswith((" ", "\t")):
        return '"' + text.replace('"', '""') + '"'
    return text


def quote_value(text: str | None) -> str:
    """Return the field for a value: a bare star for None, and in quotes if it starts with one."""
    if not text:
        return "*"
    return f'"{text}"' if text.startswith("*") and quote_field(text) == text else quote_field(text)
