"""Gather the faults of one list, so that each kind is told once, with its count."""

from dataclasses import dataclass

from kyusu.errors import DataError, StrPath, warn


@dataclass
class _Fault:
    text: str
    line: int
    n_rows: int = 0


class Notes:
    """`path` is None for rows that were given in Python."""

    def __init__(self, path: StrPath | None) -> None:
        self.path = path
        self._faults: dict[str, _Fault] = {}

    def add(self, line: int, cause: str, example: str = "") -> None:
        """`cause` may hold {} for the example, of which the first is shown."""
        if cause not in self._faults:
            self._faults[cause] = _Fault(cause.replace("{}", example[:40], 1), line)
        self._faults[cause].n_rows += 1

    def announce(self, text: str) -> None:
        warn(f"{text}; if that is wrong, give --user-format", self.path)

    def tell(self) -> None:
        for fault in self._faults.values():
            count = f" ({fault.n_rows:,} rows are like this)" if fault.n_rows > 1 else ""
            warn(fault.text + count, self.path, fault.line if self.path else None)
        self._faults.clear()

    def error(self, line: int, cause: str, text: str) -> DataError:
        """Return the error for a row that stops the reading."""
        if self.path is None:
            return DataError(cause, f"user word {text!r}")
        return DataError(cause, self.path, line)
