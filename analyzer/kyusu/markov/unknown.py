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
_MIN_SIGNS = 10
# Any context suits a noun better than a sign, so a sign is not offered its rarer tags.
_MIN_SIGN_SHARE = 0.25


class Spelling(NamedTuple):
    char_nats: float  # the entropy of a character
    mean_length: float


_USUAL_SPELLING = Spelling(4.0, 3.0)
_MIN_SPELLED_WORDS = 20


class Guess(NamedTuple):
    key: str
    tag: int
    share: float  # P(tag | key)
    expected: float  # its count in a corpus of the training corpus's size


def guess_key(surface: str, shape: str, suffix_length: int) -> str:
    """Return a word's longest key: its first category, its set of categories, its end backwards."""
    categories = sum(1 << ord(category) for category in set(shape[:_MAX_SHAPE_CHARS]))
    return shape[0] + chr(categories % _N_SHAPES) + surface[::-1][:suffix_length]


class UnknownModel:
    """P(tag | key), smoothed by successive abstraction (Samuelsson 1993) from shorter keys."""

    def __init__(
        self, vocabulary: Vocabulary, events: Events, options: UnknownOptions, is_sign: list[bool]
    ) -> None:
        """`is_sign` is by category."""
        self._options = options
        self._is_sign = is_sign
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
        self._learn_signs(vocabulary, events)
        self._shares: dict[str, dict[int, float]] = {}

        rare = np.flatnonzero(events.is_rare).tolist()
        self._n_rare = Counter(shapes[entry][0] for entry in rare)
        self._spelling = _spellings([(vocabulary.surfaces[e], shapes[e][0]) for e in rare])

    def _learn_signs(self, vocabulary: Vocabulary, events: Events) -> None:
        """A lexicon has nearly all signs, so few are new. An unknown one is like the known ones.

        If the corpus has none of a category, it is like the signs of all the others.
        """
        of_any: Counter[int] = Counter()
        by_category: defaultdict[str, Counter[int]] = defaultdict(Counter)
        for entry in np.flatnonzero(events.counts).tolist():
            shape = vocabulary.shapes[entry]
            if len(set(shape)) == 1 and self._is_sign[ord(shape[0])]:
                by_category[shape[0]][int(vocabulary.tag_ids[entry])] += 1
                of_any[int(vocabulary.tag_ids[entry])] += 1
        for category in (chr(i) for i, is_sign in enumerate(self._is_sign) if is_sign):
            own = by_category[category]
            self._counts[category] += own if own.total() >= _MIN_SIGNS else own + of_any

    def shares(self, key: str) -> dict[int, float]:
        """Return the likeliest tags of the longest known start of `key`, the likeliest first."""
        while key and (key not in self._counts or self._counts[key].total() < _MIN_KEY_WORDS):
            key = key[:-1]
        if key not in self._shares:
            has_prior = len(key) > 1 or (len(key) == 1 and not self._is_sign[ord(key)])
            counts, prior = self._counts[key], self.shares(key[:-1]) if has_prior else {}
            total = counts.total() + _PRIOR_WORDS * has_prior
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
            least = _MIN_SIGN_SHARE if self._is_of_signs(key) else _MIN_SHARE
            for rank, (tag, share) in enumerate(self.shares(key).items()):
                if rank == 0 or (rank < self._options.max_tags and share >= least):
                    yield Guess(key, tag, share, expected * share)

    def _is_of_signs(self, key: str) -> bool:
        category = ord(key[0])
        return self._is_sign[category] and key[1:2] in ("", chr((1 << category) % _N_SHAPES))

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
