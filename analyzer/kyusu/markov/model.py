"""Put a Markov model together: its words, unknown words and connections, as model sections."""

import functools
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from kyusu.lexicon.build import build_sections
from kyusu.lexicon.dictionary import CharClasses, Dictionary
from kyusu.lexicon.settings import Settings
from kyusu.lexicon.words import Words
from kyusu.markov.events import COST_FACTOR, Events, make_events, to_costs
from kyusu.markov.grouped import Automaton
from kyusu.markov.grouping import tag_units
from kyusu.markov.options import UnknownOptions
from kyusu.markov.unknown import Guess, UnknownModel, guess_key
from kyusu.markov.vocabulary import POC_TAGS, Ints, Vocabulary, number
from kyusu.model.file import Sections

# A rare word's other possible tags share this count.
_OPEN_COUNT = 0.3
_MIN_OPEN_SHARE = 0.03
LEAD_OVER_UNKNOWN = 1.01


class CharacterWeights(NamedTuple):
    """How the character model's costs count: in a POC node, and in every word."""

    emission: float
    spelling: float
    priors: Ints  # by code point, the last for all above: a POC node's further cost


class Prices(Protocol):
    """The costs that an estimator gives to what a `MarkovModel` lists."""

    automaton: Automaton
    characters: CharacterWeights
    settings: dict[str, Any]  # the fields of `Settings` that are tables of costs
    sections: Sections

    def of_entries(self, entries: Ints) -> Ints: ...

    def of_guesses(self, guesses: list[Guess]) -> Ints: ...

    def of_open_tags(self, guesses: list[Guess]) -> Ints:
        """The key of each is a known word, which the corpus has only with other tags."""

    def of_poc(self) -> Ints: ...


class MarkovModel:
    """The words that a model has, known and unknown, whoever estimates their costs."""

    def __init__(
        self, vocabulary: Vocabulary, classes: CharClasses, options: UnknownOptions
    ) -> None:
        self.vocabulary = vocabulary
        self.classes = classes
        self.options = options
        self.events: Events = make_events(vocabulary, options)
        self.unknown = UnknownModel(vocabulary, self.events, options, classes.is_sign)

    @functools.cached_property
    def by_category(self) -> list[Guess]:
        return list(self.unknown.guesses(map(chr, range(len(self.classes.categories)))))

    @property
    def unknown_rivals_known(self) -> bool:
        """Whether an unknown word is tried where a known one has the same span, as in MeCab.

        If one won that has the known word's tag, the lemma and reading were lost.
        """
        return self.options.method != "poc" and not self.options.suffix_length

    def is_unknown(self) -> NDArray[np.bool_]:
        """Tell for each entry of the vocabulary whether the model lacks its surface."""
        surfaces = self.vocabulary.surface_ids
        n_known = np.bincount(surfaces, self.vocabulary.in_lexicon | (self.events.counts > 0))
        return np.equal(n_known[surfaces], 0)

    def sections(
        self,
        prices: Prices,
        settings: Settings,
        wanted: NDArray[np.bool_] | None = None,
        cutoff: int = 0,
    ) -> Sections:
        """`wanted` leaves out the lexicon's entries that the text to be analyzed cannot match.

        Words that only the corpus has, at most `cutoff` times, are left out too.
        """
        vocabulary = self.vocabulary
        unknown = self._guessed(prices, self.by_category, prices.of_guesses(self.by_category))
        unknown.surfaces = [self.classes.categories[ord(key)].name for key in unknown.surfaces]
        extras = {}
        if self.options.suffix_length:
            guesses = list(self.unknown.guesses(self.unknown.suffix_keys()))
            extras["guesses"] = self._guessed(prices, guesses, prices.of_guesses(guesses))
        if self.options.method == "poc":
            row, tags = vocabulary.row_of(next(iter(self.unknown.shares("")))), np.array(POC_TAGS)
            extras["poc"] = _entries(
                prices, ["BIES"] * len(tags), [row] * len(tags), tags, tags, prices.of_poc()
            )
        settings = replace(
            settings,
            fields=vocabulary.fields,
            theta=1 / COST_FACTOR,
            bos_features=",".join(["BOS/EOS", *"*" * (vocabulary.n_fields - 1)]),
            **prices.settings,
        )
        words = self._words(prices, wanted, cutoff)
        connections = prices.automaton.connections
        dictionary = Dictionary(words, unknown, self.classes, connections, settings, extras)
        return build_sections(dictionary) | prices.sections | {"tags.parts": self._tag_parts()}

    def _guessed(self, prices: Prices, guesses: list[Guess], costs: Ints) -> Words:
        tags = np.array([guess.tag for guess in guesses], np.int64)
        rows = {tag: self.vocabulary.row_of(tag) for tag in set(tags.tolist())}
        keys, features = [guess.key for guess in guesses], [rows[guess.tag] for guess in guesses]
        return _entries(prices, keys, features, tags, tags, costs)

    def _words(self, prices: Prices, wanted: NDArray[np.bool_] | None, cutoff: int) -> Words:
        """List each surface's tags by frequency, with their counts as details; then other rows."""
        vocabulary, counts = self.vocabulary, self.events.counts
        is_cut = self.events.is_new & (self.events.surface_counts <= cutoff)
        is_kept = (counts > 0) & ~is_cut
        is_kept |= vocabulary.in_lexicon & (True if wanted is None else wanted)
        order = np.flatnonzero(is_kept)
        order = order[np.argsort(-counts[order], kind="stable")]
        costs = np.zeros(len(vocabulary), np.int64)
        costs[order] = prices.of_entries(order)

        def listed(entries: Ints, features: list[str], extra: Ints | int) -> Words:
            surfaces = [vocabulary.surfaces[i] for i in entries.tolist()]
            tags, units = vocabulary.tag_ids[entries], prices.automaton.unit_of_entry[entries]
            return _entries(prices, surfaces, features, tags, units, costs[entries] + extra)

        words = listed(order, [vocabulary.features[i] for i in order.tolist()], 0)
        open_tags = list(self._open_tags())
        words.extend(self._guessed(prices, open_tags, prices.of_open_tags(open_tags)))
        # Later stages learn nothing from other readings, so their models do without.
        if variants := [v for v in vocabulary.variants if wanted is None and is_kept[v.entry]]:
            entries, features, odds = zip(*variants, strict=True)
            words.extend(listed(np.array(entries), list(features), to_costs(np.array(odds))))
        words.details = [str(count) for count in counts[order].tolist() if count]
        words.details += [""] * (len(words) - len(words.details))
        return words

    def _open_tags(self) -> Iterable[Guess]:
        """Let a word that was seen only a few times take the tags that its ending suggests."""
        vocabulary, events = self.vocabulary, self.events
        entries = np.flatnonzero(events.is_new & (events.surface_counts < self.options.open_below))
        known = {(vocabulary.surfaces[e], vocabulary.tag_ids[e]) for e in entries.tolist()}
        for surface, shape in {
            vocabulary.surfaces[e]: vocabulary.shapes[e] for e in entries.tolist()
        }.items():
            key = guess_key(surface, shape, self.options.suffix_length)
            for tag, share in self.unknown.shares(key).items():
                if share >= _MIN_OPEN_SHARE and (surface, tag) not in known:
                    yield Guess(surface, tag, share, _OPEN_COUNT * share)

    def _tag_parts(self) -> np.ndarray:
        units = tag_units(self.vocabulary)
        parts = [
            number((unit.pos, unit.reserved) for unit in units),
            number((unit.pos[:1], unit.reserved) for unit in units),
            number(unit.form for unit in units),
        ]
        return np.column_stack(parts).astype(np.uint16)


def _entries(
    prices: Prices, surfaces: list[str], features: list[str], tags: Ints, units: Ints, costs: Ints
) -> Words:
    columns = prices.automaton.left_ids[units], prices.automaton.right_ids[units], costs, tags
    return Words(surfaces, features, *(column.tolist() for column in columns))
