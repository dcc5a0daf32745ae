"""The reference with what trained models add: guesses, POC nodes, character costs, word pairs."""

import itertools
import math
import random

import numpy as np

from kyusu.classify._classifier import Classifier
from kyusu.classify._examples import Examples
from kyusu.classify.training import Learning, train_maxent
from kyusu.lattice._pairs import pack_pairs, word_keys
from kyusu.lexicon.build import build_sections
from kyusu.markov._characters import CharacterCosts, Reader
from kyusu.model.file import ModelFile, json_section
from kyusu.pipeline._worker import Worker
from kyusu.pipeline.engine import Engine, EngineOptions
from reference import LETTERS, Lattice, Word, by_surface, random_dictionary, random_texts
from support import words_of

B, I, E, S = range(4)  # noqa: E741
FEATURES = ["char[-1]", "char[0]", "char[0] char[+1]"]
EMISSION_FACTOR, SPELLING_FACTOR, PRIOR = 300, 200, 40


class RandomModel:
    """`parts` names some of "guesses", "poc", "characters" and "pairs"."""

    def __init__(self, seed, parts, costs="spread", branching=False):
        self._rng = rng = random.Random(seed)
        self.dictionary = dictionary = random_dictionary(seed, costs, branching, theta=1 / 500)
        dictionary.settings.unknown_length_costs = [[rng.randrange(400), 300] for _ in range(4)]
        dictionary.settings.unknown_lengths = [rng.sample(range(-300, 300), 3) for _ in range(4)]
        dictionary.words.pos_ids = [rng.randint(1, 2) for _ in dictionary.words.surfaces]
        if "guesses" in parts:
            shapes = [
                chr(first) + chr(1 << first | other) for first in (0, 2, 3) for other in (0, 8)
            ]
            keys = [shape + ending for shape in shapes for ending in ("", *LETTERS, "ab", "ああ")]
            dictionary.extras["guesses"] = self._entries(rng.choices(keys, k=25))
        if "poc" in parts:
            dictionary.extras["poc"] = self._entries(["BIES"] * 4)
            dictionary.settings.apart = [rng.randrange(16) & rng.randrange(16) for _ in range(4)]
        self.pairs = self._pairs() if "pairs" in parts else {}
        sections = build_sections(dictionary) | self._pair_sections()
        if "characters" in parts:
            sections |= self._character_sections(sections)
        self.file = ModelFile.from_sections(sections)
        self.tables = Engine(self.file, EngineOptions()).tables

    def worker(self):
        """It has no stage that would change the path."""
        worker = Worker(self.tables, "none")
        if "characters" in self.file:
            worker.add_stage(CharacterCosts(worker.line))
        return worker

    def _entries(self, surfaces):
        rng, (n_right, n_left) = self._rng, self.dictionary.connections.costs.shape
        return words_of(
            (surface, f"X,{i}", rng.randrange(n_left), rng.randrange(n_right), rng.randrange(900))
            for i, surface in enumerate(surfaces)
        )

    def _pairs(self):
        words = self.dictionary.words
        known = [("", 0), *zip(words.surfaces, words.pos_ids, strict=True)]
        pairs = self._rng.sample(list(itertools.product(known, repeat=2)), 400)
        return {pair: self._rng.randrange(3000) for pair in pairs}

    def _pair_sections(self):
        if not self.pairs:
            return {}
        befores, afters = (
            word_keys([word[0] for word in side], np.array([word[1] for word in side]))
            for side in zip(*self.pairs, strict=True)
        )
        return {"pairs": pack_pairs(befores, afters, np.array(list(self.pairs.values())))}

    def _character_sections(self, sections):
        """Train the character model on words of random lengths."""
        tables = Engine(ModelFile.from_sections(sections), EngineOptions()).tables
        reader, examples = Reader(Worker(tables, "none").line, FEATURES), Examples()
        for text in random_texts(0, 20, 12, LETTERS):
            ends = [end for end in range(1, len(text)) if self._rng.random() < 0.5]
            spans = [(*span, None) for span in itertools.pairwise([0, *ends, len(text)])]
            reader.add_examples(text, spans, False, examples)
        options = {"emission_factor": EMISSION_FACTOR, "spelling_factor": SPELLING_FACTOR}
        return train_maxent("characters", examples, 4, Learning(cost=4.0, passes=4, bits=10)) | {
            "characters": json_section({"features": FEATURES, "sure": 0, **options}),
            "characters.priors": np.array([PRIOR], np.int16),
        }

    def nats(self, text):
        """Return the cost in nats of each position in a word, for each character."""
        if "characters" not in self.file:
            return None
        examples, classifier = Examples(), Classifier(self.file, "characters")
        reader = Reader(Worker(self.tables, "none").line, FEATURES)
        reader.add_examples(text, [(0, len(text), None)], False, examples)
        return [_to_nats(outputs, classifier.scale) for outputs in classifier.outputs(examples)]


def _to_nats(outputs, scale):
    """Softmax in single precision, with exp and log taken at steps of 1/128."""
    single = np.float32
    leads = [single(round((max(outputs) - output) / scale)) * single(scale) for output in outputs]
    total = single(-1)
    for lead in leads:
        steps = int(float(lead * 128) + 0.5)
        total += single(math.exp(-steps / 128) if steps < 1024 else 0)
    return [lead + single(math.log(1 + int(float(total * 128) + 0.5) / 128)) for lead in leads]


class TrainedLattice(Lattice):
    def __init__(self, model, text):
        super().__init__(model.dictionary, text)
        extras = model.dictionary.extras
        self.guesses = by_surface(extras["guesses"]) if "guesses" in extras else None
        self.poc = by_surface(extras["poc"])["BIES"] if "poc" in extras else None
        self.pairs, self.nats = model.pairs, model.nats(text)

    def _priced(self, unit, place, factor):
        return int(np.float32(factor) * self.nats[unit][place]) if self.nats else 0

    def words_after(self, position):
        return list(map(self._spelled, super().words_after(position)))

    def _spelled(self, word):
        if self.poc is not None and word.features.startswith("X"):
            return word  # A POC node has its spelling already.
        length = word.end - word.start
        places = [B, *[I] * (length - 2), E] if length > 1 else [S]
        extra = sum(self._priced(*at, SPELLING_FACTOR) for at in enumerate(places, word.start))
        return word._replace(cost=word.cost + extra, spelling=extra)

    def unknown_words(self, start, known_ends):
        if self.poc is None:
            return super().unknown_words(start, known_ends)
        return self._characters(start, B, S)

    def unknown_entries(self, start, end, known_ends):
        plain = super().unknown_entries(start, end, known_ends)
        if self.guesses is None:
            return plain
        shape = sum({1 << primary for primary in self.primaries[start:end]})
        key = chr(self.primaries[start]) + chr(shape) + self.text[start:end][::-1]
        longest = (self.guesses[key[:n]] for n in range(len(key), 0, -1))
        return [] if end in known_ends else next(filter(None, longest), plain)

    def characters_after(self, position):
        return [word._replace(continues=True) for word in self._characters(position, I, E)]

    def _characters(self, unit, going_on, ending):
        may_go_on = self.text[unit + 1 : unit + 2].strip() and not (
            self.settings.apart[self.primaries[unit]] >> self.primaries[unit + 1] & 1
        )
        words = []
        for place in [going_on, ending] if may_go_on else [ending]:
            features, left, right, cost, tag = self.poc[place]
            spelling = self._priced(unit, place, SPELLING_FACTOR)
            cost += spelling + self._priced(unit, place, EMISSION_FACTOR) + PRIOR * bool(self.nats)
            node = Word(unit, unit + 1, features, left, right, cost, tag, spelling)
            words.append(node._replace(goes_on=place == going_on))
        return words

    def step(self, state, word, before=None):
        """A word pair adds its probability to that of the connection and the emission."""
        cost, after = super().step(state, word)
        pair = tuple((self.text[w.start : w.end], w.tag) for w in (before, word))
        if pair not in self.pairs:
            return cost, after
        lower, higher = sorted([self.pairs[pair], cost - word.spelling])
        discount = int(500 * math.log1p(math.exp((lower - higher) / 500)) + 0.5)
        return lower - discount + word.spelling, after
