"""Split lines into sentences: the rules propose, and a model's classifier has the last word."""

import itertools
from collections.abc import Iterable

from kyusu.lattice._tables import Tables
from kyusu.sentences._cutter import Cutter
from kyusu.text.sentences import split_sentences


def starts_of(pieces: list[str]) -> list[int]:
    """Return where each piece but the first starts in their joined text."""
    return list(itertools.accumulate(map(len, pieces[:-1])))


def _pieces_of(line: str, starts: Iterable[int]) -> list[str]:
    return [line[start:end] for start, end in itertools.pairwise([0, *starts, len(line)])]


class Splitter:
    """Does what `split_sentences` does, as the model has learned to. Threads can share one."""

    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self._idle = [Cutter(tables)]

    def __call__(self, line: str) -> list[str]:
        try:
            cutter = self._idle.pop()
        except IndexError:
            cutter = Cutter(self._tables)
        pieces = split_sentences(line)
        ruled = starts_of(pieces)
        starts = cutter.cuts(line, ruled)
        self._idle.append(cutter)
        return pieces if starts == ruled else _pieces_of(line, starts)
