"""Tags and costs for unknown words, learned from the rare words of the corpus."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from kyusu.markov.events import COST_FACTOR, Events
from kyusu.markov.options import UnknownOptions
from kyusu.markov.vocabulary import Vocabulary

# As in lattice/_guesses.pxd.
_N_SHAPES = 4093
_MAX_SHAPE_CHARS = 64
# How many words the estimate for the next shorter key is worth.
_PRIOR_WORDS = 3.0
_MIN_KEY_WORDS = 2
_MIN_SHARE = 0.002


class Spelling(NamedTuple):
    char_nats: float  # the entropy of a character
    mean_length: float


_USUAL_SPELLING = Spelling(4.0, 3.0)
_MIN_SPELLED_WORDS = 20


class Guess(NamedTuple):
    key: str
    tag: int
    expected: float  # its count in a corpus of the training corpus's size


def guess_key(surface: str, shape: str, suffix_length: int) -> str:
    """Return a word's longest key: its first category, its set of categories, its end backwards."""
    categories = sum(1 << ord(category) for category in set(shape[:_MAX_SHAPE_CHARS]))
    return shape[0] + chr(categories % _N_SHAPES) + surface[::-1][:suffix_length]


class UnknownModel:
    """P(tag | key), smoothed by successive abstraction (Samuelsson 1993) from shorter keys."""

    def __init__(self, vocabulary: Vocabulary, events: Events, options: UnknownOptions) -> None:
        self._options = options
        shapes = vocabulary.shapes
        limit = max(options.suffix_rare, options.rare)
        samples = events.is_new & (events.surface_counts <= limit)
        for fallback in (events.counts > 0) & (events.surface_counts <= limit), events.counts > 0:
            samples = samples if samples.any() else fallback
        self._counts: defaultdict[str, Counter[int]] = defaultdict(Counter)
        for entry in np.flatnonzero(samples).tolist():
            key = guess_key(vocabulary.surfaces[entry], shapes[entry], options.suffix_length)
            for length in range(len(key) + 1 if options.suffix_length else 2):
                self._counts[key[:length]][int(vocabulary.tag_ids[entry])] += 1
        self._shares: dict[str, dict[int, float]] = {}

        rare = np.flatnonzero(events.is_rare).tolist()
        self._n_rare = Counter(shapes[entry][0] for entry in rare)
        self._spelling = _spellings([(vocabulary.surfaces[e], shapes[e][0]) for e in rare])

    def shares(self, key: str) -> dict[int, float]:
        """Return the likeliest tags of the longest known start of `key`, the likeliest first."""
        while key and (key not in self._counts or self._counts[key].total() < _MIN_KEY_WORDS):
            key = key[:-1]
        if key not in self._shares:
            counts, prior = self._counts[key], self.shares(key[:-1]) if key else {}
            total = counts.total() + _PRIOR_WORDS * bool(key)
            mixed = {
                tag: (counts[tag] + _PRIOR_WORDS * prior.get(tag, 0)) / total
                for tag in sorted({*counts, *prior})
            }
            self._shares[key] = dict(sorted(mixed.items(), key=lambda item: -item[1]))
        return self._shares[key]

    def guesses(self, keys: Iterable[str]) -> Iterator[Guess]:
        for key in keys:
            # The chance of a spelling of the usual length, among the unknown words of its category.
            spelling = self._spelling_of(key[0])
            nats = self._options.spelling * spelling.char_nats * spelling.mean_length
            expected = (self._n_rare[key[0]] + 0.5) * math.exp(-nats)
            for rank, (tag, share) in enumerate(self.shares(key).items()):
                if rank == 0 or (rank < self._options.max_tags and share >= _MIN_SHARE):
                    yield Guess(key, tag, expected * share)

    def length_costs(self, n_categories: int) -> list[list[int]]:
        """Return each category's cost for a character, and that for a word of the usual length."""
        if not self._options.by_length:
            return []
        factor = COST_FACTOR * self._options.spelling
        spellings = map(self._spelling_of, map(chr, range(n_categories)))
        return [[round(factor * nats), round(factor * nats * length)] for nats, length in spellings]

    def _spelling_of(self, category: str) -> Spelling:
        return self._spelling.get(category, self._spelling[""])

    def suffix_keys(self) -> list[str]:
        return [
            k
            for k, counts in self._counts.items()
            if len(k) > 1 and counts.total() >= _MIN_KEY_WORDS
        ]


def _spellings(words: list[tuple[str, str]]) -> dict[str, Spelling]:
    """Describe the rare words of each category that has enough, and under "" all of them."""
    groups: defaultdict[str, list[str]] = defaultdict(list)
    for surface, category in words:
        groups[category].append(surface)
        groups[""].append(surface)
    spellings = {"": _USUAL_SPELLING}
    for category, surfaces in groups.items():
        if len(surfaces) >= _MIN_SPELLED_WORDS:
            counts = Counter("".join(surfaces))
            total = counts.total()
            nats = sum(n * math.log(total / n) for n in counts.values()) / total
            spellings[category] = Spelling(nats, total / len(surfaces))
    return spellings
