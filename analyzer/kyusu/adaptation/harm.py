"""Guess how much text a change to one cost would touch, with no text to count in."""

import functools
import math
from collections import Counter
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from kyusu.lexicon.words import Words

# No word counts as rarer than this, so that a long one does not take every change on itself.
_LEAST_RATE = 1e-5
# Counts of words or characters say little until there are about this many.
_PRIOR_SIZE = 10_000
# Neighbours go together far more often than by chance.
_CELL_FACTOR = 30
_LEAST_CELL_RATE = 3e-4


class Cell(NamedTuple):
    right_id: int
    left_id: int


class Harm:
    """A variable is the number of a word, or a `Cell` of the matrix."""

    def __init__(self, words: Words, seen: Counter[str]) -> None:
        """`seen` counts the examples' words."""
        self._words, self._seen = words, seen
        self._n_seen = seen.total() + _PRIOR_SIZE
        counts = Counter("".join(words.surfaces[:: len(words) // 100_000 + 1]))
        self._chars, self._n_chars = counts, counts.total() + _PRIOR_SIZE

    def __call__(self, variable: Hashable) -> float:
        if isinstance(variable, Cell):
            right, left = self._id_rates
            rate = _CELL_FACTOR * right[variable.right_id] * left[variable.left_id]
            return float(rate + _LEAST_CELL_RATE)
        assert isinstance(variable, int)
        return self._rate(self._words.surfaces[variable])

    def _rate(self, surface: str) -> float:
        """A word's later characters are far likelier than chance, once the first is there."""
        first, *rest = ((self._chars[char] + 1) / self._n_chars for char in surface)
        return first * math.sqrt(math.prod(rest)) + self._seen[surface] / self._n_seen + _LEAST_RATE

    @functools.cached_property
    def _id_rates(self) -> tuple[Counter[int], ...]:
        words = self._words
        short = [i for i, surface in enumerate(words.surfaces) if len(surface) <= 2]
        rates = np.array([self._rate(words.surfaces[i]) for i in short])
        return tuple(
            Counter(dict(enumerate(np.bincount([ids[i] for i in short], rates / rates.sum()))))
            for ids in (words.right_ids, words.left_ids)
        )
