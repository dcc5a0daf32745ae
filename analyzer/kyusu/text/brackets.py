"""Pair the brackets and quotation marks of a line."""

import re
from collections.abc import Iterable, Sequence

# A bracket that stays open for longer than this is taken for a stray one.
MAX_BRACKETED_CHARS = 400
# How many stray opening marks a closing one looks past. It keeps the time linear.
_MAX_STRAYS = 4
# East Asian scripts start here. They put no space after a stop, and have no capitals.
FIRST_WIDE = "\u2e80"


class Brackets:
    def __init__(self, kinds: Iterable[Sequence[str]]) -> None:
        """Each kind is its opening marks and its closing marks."""
        self._closers = {mark: closing for opening, closing in kinds for mark in opening}
        self.opening = "".join(self._closers)
        self.closing = "".join(self._closers.values())
        self._find = re.compile(f"[{re.escape(self.opening + self.closing)}]").finditer

    def outermost(self, line: str) -> list[tuple[int, int]]:
        """Return the offsets of the two marks of each pair that no other holds, last first."""
        opened: list[int] = []
        spans: list[tuple[int, int]] = []
        for found in self._find(line):
            at, mark = found.start(), found[0]
            if opened and mark in self.closing and (start := self._close(line, at, opened)) >= 0:
                while spans and spans[-1][0] > start:
                    spans.pop()
                spans.append((start, at))
            elif mark in self._closers and (mark not in self.closing or _can_open(line, at)):
                opened.append(at)
        return spans[::-1]

    def _close(self, line: str, at: int, opened: list[int]) -> int:
        """Take the partner of the mark at `at` off `opened` and return it, or else -1."""
        if line[at] in self._closers and line[at - 1] == " ":
            return -1
        for depth in range(1, min(len(opened), _MAX_STRAYS + 1) + 1):
            start = opened[-depth]
            if at - start > MAX_BRACKETED_CHARS:
                break
            if line[at] in self._closers[line[start]]:
                del opened[-depth:]
                return start
        return -1


def _can_open(line: str, at: int) -> bool:
    """A mark that can close too, as " can, opens only where it leans on what follows."""
    before, after = line[at - 1 : at], line[at + 1 : at + 2]
    if line[at] == "'" and after < FIRST_WIDE:
        return False  # Among letters it is more often an apostrophe.
    return after != " " and not (before.isascii() and before.isalnum())
