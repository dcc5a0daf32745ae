"""Train the character model, on a corpus or on parts of it."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kyusu.classify._examples import Examples
from kyusu.classify.training import Learning, train_maxent
from kyusu.corpus.types import Corpus
from kyusu.lattice._tables import Tables
from kyusu.lexicon._pack import pack_lexicon
from kyusu.lexicon.settings import load_settings
from kyusu.lexicon.words import Words
from kyusu.markov._characters import LISTED_ATOMS, Reader
from kyusu.markov.events import COST_FACTOR
from kyusu.markov.model import CharacterWeights
from kyusu.markov.vocabulary import POC_TAGS, Ints
from kyusu.model.file import ModelFile, Sections, json_section
from kyusu.pipeline._worker import Worker
from kyusu.pipeline.spans import word_spans
from kyusu.training.recipe import Recipe


class CharacterModels:
    """Several stages ask for the models of the same folds, so each is kept."""

    def __init__(
        self, corpus: Corpus, table: dict[str, Any], with_history: bool, listed: Iterable[str]
    ) -> None:
        """`listed` are the lexicon's words. The corpus's own would give its answers away."""
        self._corpus, self._table, self._with_history = corpus, table, with_history
        self._features = [text for text in table["features"] if not _reads_listed(text)]
        self._listed = {} if self._features == table["features"] else _pack(listed)
        if self._listed:
            self._features = table["features"]
        self._examples = Examples()
        self._sizes: Ints | None = None  # how many examples each sentence has
        self._models: dict[bytes | None, Sections] = {}

    def sections(
        self, markov: Sections, sentences: NDArray[np.bool_] | None, weights: CharacterWeights
    ) -> Sections:
        """Return what a Markov model of these sentences, or of all, needs to use theirs."""
        options = {"features": self._features, "sure": self._table["sure"]}
        options["emission_factor"] = COST_FACTOR * weights.emission
        options["spelling_factor"] = COST_FACTOR * weights.spelling
        key = None if sentences is None else sentences.tobytes()
        if key not in self._models:
            self._models[key] = self._train(markov, sentences)
        priors = weights.priors.astype(np.int16)
        return {
            **self._models[key],
            **self._listed,
            "characters.priors": priors,
            "characters": json_section(options),
        }

    def _train(self, markov: Sections, sentences: NDArray[np.bool_] | None) -> Sections:
        if self._sizes is None:
            self._sizes = self._read(ModelFile.from_sections(markov | self._listed))
        chosen = None if sentences is None else np.flatnonzero(np.repeat(sentences, self._sizes))
        learning = Learning(**self._table["learning"])
        return train_maxent("characters", self._examples, len(POC_TAGS), learning, chosen)

    def _read(self, file: ModelFile) -> Ints:
        worker = Worker(Tables(file, load_settings(file)), "marks")
        reader, ends = Reader(worker.line, self._features), [0]
        for sentence in self._corpus.sentences:
            text, spans = word_spans((word.surface, word.space_after) for word in sentence.words)
            reader.add_examples(text, spans, self._with_history, self._examples)
            ends.append(len(self._examples))
        return np.diff(ends)


def reads_listed_words(recipe: Recipe) -> bool:
    has_model = recipe["unknown"]["method"] == "poc"
    return has_model and any(map(_reads_listed, recipe["characters"]["features"]))


def _reads_listed(template: object) -> bool:
    return any(atom.partition("[")[0] in LISTED_ATOMS for atom in str(template).split())


def _pack(surfaces: Iterable[str]) -> Sections:
    words, only_id = Words(), np.zeros(1, np.uint16)
    for surface in dict.fromkeys(surfaces):
        if len(surface) > 1:
            words.add(surface, "", 0, 0, 0)
    return pack_lexicon("listed", words, only_id, only_id) if len(words) else {}
