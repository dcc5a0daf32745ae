"""Put a Markov model together: its words, unknown words and connections, as model sections."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from kyusu.lexicon.build import build_sections
from kyusu.lexicon.dictionary import CharClasses, Dictionary
from kyusu.lexicon.settings import Settings
from kyusu.lexicon.words import Words
from kyusu.markov import grouped
from kyusu.markov.categories import sign_categories
from kyusu.markov.emissions import Emissions, estimate_emissions
from kyusu.markov.events import COST_FACTOR, Events, Floats, make_events, to_costs
from kyusu.markov.grouped import Automaton
from kyusu.markov.grouping import tag_units
from kyusu.markov.interpolated import train_interpolated
from kyusu.markov.options import MarkovOptions, UnknownOptions
from kyusu.markov.unknown import Guess, UnknownModel, guess_key
from kyusu.markov.vocabulary import N_RESERVED_TAGS, POC_TAGS, Ints, Vocabulary, number
from kyusu.model.file import Sections, json_section

_UNSEEN_COUNT = 0.5
# A rare word's other possible tags share this count.
_OPEN_COUNT = 0.3
_MIN_OPEN_SHARE = 0.03
_LEAD_OVER_UNKNOWN = 1.01


class MarkovModel:
    def __init__(
        self,
        vocabulary: Vocabulary,
        classes: CharClasses,
        options: MarkovOptions,
        unknown: UnknownOptions,
    ) -> None:
        self.vocabulary = vocabulary
        self._classes = classes
        self._options = unknown
        self.events: Events = make_events(vocabulary, unknown)
        self._sections: Sections = {}
        self.automaton: Automaton
        if options.method == "grouped":
            self.automaton = grouped.compile_automaton(
                grouped.estimate(vocabulary, self.events, options)
            )
        else:
            model = train_interpolated(vocabulary, self.events, options.method == "interpolated")
            self.automaton = model.automaton
            self._sections = {
                **model.sections,
                "interpolation": json_section(model.weights.round(4).tolist()),
            }
        of_unit = self.automaton.classes
        self.emissions: Emissions = estimate_emissions(
            vocabulary,
            self.events,
            of_unit[self.automaton.unit_of_entry],
            of_unit.max() + 1,
            options,
        )
        self._unknown = UnknownModel(vocabulary, self.events, unknown, sign_categories(classes))

    def sections(
        self, settings: Settings, wanted: NDArray[np.bool_] | None = None, cutoff: int = 0
    ) -> Sections:
        """`wanted` leaves out the lexicon's entries that the text to be analyzed cannot match.

        Words that only the corpus has, at most `cutoff` times, are left out too.
        """
        vocabulary = self.vocabulary
        categories = self._classes.categories
        unknown = self._guessed(self._unknown.guesses(map(chr, range(len(categories)))))
        unknown.surfaces = [categories[ord(key)].name for key in unknown.surfaces]
        extras = {}
        if self._options.suffix_length:
            extras["guesses"] = self._guessed(self._unknown.guesses(self._unknown.suffix_keys()))
        sections = {**self._sections, "tags.parts": self._tag_parts()}
        if self._options.method == "poc":
            extras["poc"], sections["characters.priors"] = self._poc()
        settings = replace(
            settings,
            fields=vocabulary.fields,
            unknown_length_costs=self._unknown.length_costs(len(categories)),
            theta=1 / COST_FACTOR,
            bos_features=",".join(["BOS/EOS", *"*" * (vocabulary.n_fields - 1)]),
        )
        dictionary = Dictionary(
            self._words(wanted, cutoff),
            unknown,
            self._classes,
            self.automaton.connections,
            settings,
            extras,
        )
        return build_sections(dictionary) | sections

    def _entries(
        self, surfaces: list[str], features: list[str], tags: Ints, units: Ints, counts: Floats
    ) -> Words:
        automaton = self.automaton
        costs = to_costs(counts / self.emissions.totals[automaton.classes[units]])
        columns = automaton.left_ids[units], automaton.right_ids[units], costs, tags
        return Words(surfaces, features, *(column.tolist() for column in columns))

    def _guessed(self, guesses: Iterable[Guess]) -> Words:
        listed = list(guesses)
        tags = np.array([guess.tag for guess in listed], np.int64)
        rows = {tag: self.vocabulary.row_of(tag) for tag in set(tags.tolist())}
        return self._entries(
            [guess.key for guess in listed],
            [rows[guess.tag] for guess in listed],
            tags,
            tags,
            np.array([guess.expected for guess in listed]),
        )

    def _words(self, wanted: NDArray[np.bool_] | None, cutoff: int) -> Words:
        """List each surface's entries by frequency, with their counts as details."""
        vocabulary, counts = self.vocabulary, self.events.counts
        is_cut = self.events.is_new & (self.events.surface_counts <= cutoff)
        kept = np.flatnonzero(
            (counts > 0) & ~is_cut | vocabulary.in_lexicon & (True if wanted is None else wanted)
        )
        order = kept[np.argsort(-counts[kept], kind="stable")]
        places = order.tolist()
        words = self._entries(
            [vocabulary.surfaces[i] for i in places],
            [vocabulary.features[i] for i in places],
            vocabulary.tag_ids[order],
            self.automaton.unit_of_entry[order],
            np.maximum(self.emissions.counts, self._counts_as_unknown())[order],
        )
        words.extend(self._guessed(self._open_tags()))
        words.details = [str(count) for count in counts[order].tolist() if count]
        words.details += [""] * (len(words) - len(words.details))
        return words

    def _counts_as_unknown(self) -> Floats:
        """Return, by entry, a count that just beats an unknown word of the same span and tag.

        Only MeCab's rules make such a rival. If it won, the entry's lemma and reading were lost.
        """
        vocabulary, categories = self.vocabulary, self._classes.categories
        if self._options.method == "poc" or self._options.suffix_length:
            return np.zeros(len(vocabulary))
        expected = np.zeros((len(categories), len(vocabulary.tags)))
        invoked = (chr(i) for i, category in enumerate(categories) if category.invoke)
        for guess in self._unknown.guesses(invoked):
            expected[ord(guess.key), guess.tag] = guess.expected * _LEAD_OVER_UNKNOWN
        firsts = np.array([ord(shape[0]) for shape in vocabulary.shapes])
        counts: Floats = expected[firsts, vocabulary.tag_ids]
        if length_costs := self._unknown.length_costs(len(categories)):
            steps, offsets = np.array(length_costs)[firsts].T
            lengths = np.array(list(map(len, vocabulary.shapes)))
            counts *= np.exp((offsets - steps * lengths) / COST_FACTOR)
        return counts

    def _open_tags(self) -> Iterable[Guess]:
        """Let a word that was seen only a few times take the tags that its ending suggests."""
        vocabulary, events = self.vocabulary, self.events
        entries = np.flatnonzero(events.is_new & (events.surface_counts < self._options.open_below))
        known = {(vocabulary.surfaces[e], vocabulary.tag_ids[e]) for e in entries.tolist()}
        for surface, shape in {
            vocabulary.surfaces[e]: vocabulary.shapes[e] for e in entries.tolist()
        }.items():
            key = guess_key(surface, shape, self._options.suffix_length)
            for tag, share in self._unknown.shares(key).items():
                if share >= _MIN_OPEN_SHARE and (surface, tag) not in known:
                    yield Guess(surface, tag, _OPEN_COUNT * share)

    def _poc(self) -> tuple[Words, np.ndarray]:
        """Return the two factors of equation 6 that are counted: 1 / P(tag), and P(character)."""
        symbols = self.events.symbols[self.events.counted] - len(self.vocabulary)
        tags = np.array(POC_TAGS)
        tag_counts = (
            np.bincount(symbols[symbols >= 0], minlength=N_RESERVED_TAGS)[tags] + _UNSEEN_COUNT
        )
        row = self.vocabulary.row_of(next(iter(self._unknown.shares(""))))
        words = self._entries(
            ["BIES"] * len(tags), [row] * len(tags), tags, tags, np.ones(len(tags))
        )
        words.costs = to_costs(tag_counts.sum() / tag_counts).tolist()
        words.costs[0] -= round(COST_FACTOR * self._options.bonus)  # B opens each longer word.
        chars = self.events.chars[self.events.chars > 0]
        char_counts = np.maximum(np.append(np.bincount(chars), 0), _UNSEEN_COUNT)
        return words, to_costs(char_counts / tag_counts.sum()).astype(np.int16)

    def _tag_parts(self) -> np.ndarray:
        units = tag_units(self.vocabulary)
        parts = [
            number((unit.pos, unit.reserved) for unit in units),
            number((unit.pos[:1], unit.reserved) for unit in units),
            number(unit.form for unit in units),
        ]
        return np.column_stack(parts).astype(np.uint16)
