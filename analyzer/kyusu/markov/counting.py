"""Costs from the corpus's counts, as the papers estimate them."""

import numpy as np

from kyusu.markov import grouped
from kyusu.markov.emissions import Emissions, estimate_emissions
from kyusu.markov.events import COST_FACTOR, Floats, to_costs
from kyusu.markov.interpolated import train_interpolated
from kyusu.markov.model import LEAD_OVER_UNKNOWN, CharacterWeights, MarkovModel, Prices
from kyusu.markov.options import MarkovOptions
from kyusu.markov.unknown import Guess
from kyusu.markov.vocabulary import N_RESERVED_TAGS, POC_TAGS, Ints
from kyusu.model.file import json_section

_UNSEEN_COUNT = 0.5


class CountedPrices(Prices):
    def __init__(
        self,
        model: MarkovModel,
        options: MarkovOptions,
        character_weights: tuple[float, float],
        classes: grouped.Classes | None = None,
    ) -> None:
        self._model = model
        vocabulary, events = model.vocabulary, model.events
        self._length_costs = model.unknown.length_costs(len(model.classes.categories))
        self.settings = {"unknown_length_costs": self._length_costs}
        self.sections = {}
        if options.method == "grouped":
            probabilities = grouped.estimate(vocabulary, events, options, classes)
            self.automaton = grouped.compile_automaton(probabilities)
        else:
            mixed = train_interpolated(vocabulary, events, options.method == "interpolated")
            self.automaton = mixed.automaton
            weights = json_section(mixed.weights.round(4).tolist())
            self.sections = {**mixed.sections, "interpolation": weights}
        of_unit = self.automaton.classes
        self.emissions: Emissions = estimate_emissions(
            vocabulary, events, of_unit[self.automaton.unit_of_entry], of_unit.max() + 1, options
        )
        priors = (
            self._character_priors() if model.options.method == "poc" else np.zeros(1, np.int64)
        )
        self.characters = CharacterWeights(*character_weights, priors)

    def of_entries(self, entries: Ints) -> Ints:
        counts = np.maximum(self.emissions.counts, self._counts_as_unknown())
        return self._costs(counts[entries], self.automaton.unit_of_entry[entries])

    def of_guesses(self, guesses: list[Guess]) -> Ints:
        tags = np.array([guess.tag for guess in guesses], np.int64)
        return self._costs(np.array([guess.expected for guess in guesses]), tags)

    def of_open_tags(self, guesses: list[Guess]) -> Ints:
        return self.of_guesses(guesses)

    def of_poc(self) -> Ints:
        """Return 1 / P(tag), one of the two factors of equation 6 that are counted."""
        counts = self._poc_counts()
        costs = to_costs(counts.sum() / counts)
        costs[0] -= round(COST_FACTOR * self._model.options.bonus)  # B opens each longer word.
        return costs

    def _character_priors(self) -> Ints:
        """Return P(character), the other."""
        chars = self._model.events.chars
        counts = np.maximum(np.append(np.bincount(chars[chars > 0]), 0), _UNSEEN_COUNT)
        return to_costs(counts / self._poc_counts().sum())

    def _poc_counts(self) -> Floats:
        events = self._model.events
        symbols = events.symbols[events.counted] - len(self._model.vocabulary)
        counts = np.bincount(symbols[symbols >= 0], minlength=N_RESERVED_TAGS)
        return np.asarray(counts[np.array(POC_TAGS)] + _UNSEEN_COUNT, np.float64)

    def _costs(self, counts: Floats, units: Ints) -> Ints:
        return to_costs(counts / self.emissions.totals[self.automaton.classes[units]])

    def _counts_as_unknown(self) -> Floats:
        """Return, by entry, a count that just beats an unknown word of the same span and tag."""
        vocabulary, categories = self._model.vocabulary, self._model.classes.categories
        if not self._model.unknown_rivals_known:
            return np.zeros(len(vocabulary))
        expected = np.zeros((len(categories), len(vocabulary.tags)))
        for guess in self._model.by_category:
            if categories[ord(guess.key)].invoke:
                expected[ord(guess.key), guess.tag] = guess.expected * LEAD_OVER_UNKNOWN
        firsts = np.array([ord(shape[0]) for shape in vocabulary.shapes])
        counts: Floats = expected[firsts, vocabulary.tag_ids]
        if self._length_costs:
            steps, offsets = np.array(self._length_costs)[firsts].T
            lengths = np.array(list(map(len, vocabulary.shapes)))
            counts *= np.exp((offsets - steps * lengths) / COST_FACTOR)
        return counts
