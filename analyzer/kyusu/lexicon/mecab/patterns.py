"""The feature patterns of rewrite.def and pos-id.def, and the ids that they give to a row."""

import re
from collections.abc import Iterable
from pathlib import Path

from kyusu.errors import DataError
from kyusu.lexicon.words import split_row

DEFAULT_POS_ID = 1
UNMATCHED_POS_ID = 65_535

Lines = Iterable[tuple[int, str]]


class Rules:
    """`pattern result` lines, of which the first that matches wins."""

    def __init__(self) -> None:
        self._rules: list[tuple[list[set[str] | None], str]] = []
        self.n_fields = 0

    def add(self, line: str, path: Path, number: int) -> None:
        parts = line.split(None, 1)
        if len(parts) != 2:
            raise DataError("expected a pattern and a result", path, number)
        pattern = [
            None if field == "*" else set(field[1:-1].split("|") if _is_choice(field) else [field])
            for field in split_row(parts[0])
        ]
        self._rules.append((pattern, parts[1].strip()))
        self.n_fields = max(self.n_fields, len(pattern))

    def apply(self, fields: list[str]) -> str | None:
        for pattern, result in self._rules:
            if len(pattern) <= len(fields) and all(
                choices is None or field in choices
                for choices, field in zip(pattern, fields, strict=False)
            ):
                return re.sub(r"\$(\d{1,3})", lambda m: _field(fields, int(m[1])), result)
        return None


def _is_choice(field: str) -> bool:
    return len(field) > 2 and field[0] == "(" and field[-1] == ")"


def _field(fields: list[str], number: int) -> str:
    return fields[number - 1] if 1 <= number <= len(fields) else "*"


def pos_ids(features: list[str], lines: Lines, path: Path) -> list[int]:
    """Return the id that pos-id.def gives to each row of features."""
    rules = Rules()
    for number, line in lines:
        rules.add(line, path, number)
        if not re.search(r"\s\d{1,5}\s*$", line) or int(line.split()[-1]) > UNMATCHED_POS_ID:
            raise DataError(f"expected an id of at most {UNMATCHED_POS_ID}", path, number)
    known: dict[tuple[str, ...], int] = {}
    ids = []
    prefix, pos_id = "\n", 0
    for row in features:
        # Neighbouring rows mostly share their POS, and then need no splitting.
        if not row.startswith(prefix):
            fields = split_row(row)[: rules.n_fields]
            if (key := tuple(fields)) not in known:
                known[key] = int((rules.apply(fields) or str(UNMATCHED_POS_ID)).split()[-1])
            pos_id = known[key]
            prefix = ",".join(fields) + "," if len(fields) == rules.n_fields else "\n"
        ids.append(pos_id)
    return ids


class ContextIds:
    """Finds a row's left and right ids through rewrite.def, left-id.def and right-id.def."""

    def __init__(self, folder: Path, rewrite: Lines, left: Lines, right: Lines) -> None:
        sections = {f"[{name} rewrite]": Rules() for name in ("unigram", "left", "right")}
        rules = None
        for number, line in rewrite:
            if line.strip() in sections:
                rules = sections[line.strip()]
            elif rules is None:
                raise DataError(
                    "expected [left rewrite] or the like", folder / "rewrite.def", number
                )
            else:
                rules.add(line, folder / "rewrite.def", number)
        self._sides = [
            (sections["[left rewrite]"], _read_ids(left, folder / "left-id.def")),
            (sections["[right rewrite]"], _read_ids(right, folder / "right-id.def")),
        ]

    def find(self, features: str) -> tuple[int | None, int | None]:
        fields = split_row(features)
        left, right = (ids.get(rules.apply(fields) or "") for rules, ids in self._sides)
        return left, right


def _read_ids(lines: Lines, path: Path) -> dict[str, int]:
    ids = {}
    for number, line in lines:
        if not (match := re.fullmatch(r"(\d{1,5})\s+(.*?)\s*", line)):
            raise DataError("expected an id and a string", path, number)
        ids[match[2]] = int(match[1])
    return ids
