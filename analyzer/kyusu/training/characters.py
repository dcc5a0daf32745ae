"""Train the character model, on a corpus or on parts of it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from kyusu.classify._examples import Examples
from kyusu.classify.training import Learning, train_maxent
from kyusu.corpus.types import Corpus
from kyusu.lattice._tables import Tables
from kyusu.lexicon.settings import load_settings
from kyusu.markov._characters import Reader
from kyusu.markov.events import COST_FACTOR
from kyusu.markov.model import CharacterWeights
from kyusu.markov.vocabulary import POC_TAGS, Ints
from kyusu.model.file import ModelFile, Sections, json_section
from kyusu.pipeline._worker import Worker
from kyusu.pipeline.spans import word_spans


class CharacterModels:
    """Several stages ask for the models of the same folds, so each is kept."""

    def __init__(self, corpus: Corpus, table: dict[str, Any], with_history: bool) -> None:
        self._corpus, self._table, self._with_history = corpus, table, with_history
        self._examples = Examples()
        self._sizes: Ints | None = None  # how many examples each sentence has
        self._models: dict[bytes | None, Sections] = {}

    def sections(
        self, markov: Sections, sentences: NDArray[np.bool_] | None, weights: CharacterWeights
    ) -> Sections:
        """Return what a Markov model of these sentences, or of all, needs to use theirs."""
        options = {key: self._table[key] for key in ("features", "sure")}
        options["emission_factor"] = COST_FACTOR * weights.emission
        options["spelling_factor"] = COST_FACTOR * weights.spelling
        key = None if sentences is None else sentences.tobytes()
        if key not in self._models:
            self._models[key] = self._train(markov, sentences)
        priors = weights.priors.astype(np.int16)
        return {
            **self._models[key],
            "characters.priors": priors,
            "characters": json_section(options),
        }

    def _train(self, markov: Sections, sentences: NDArray[np.bool_] | None) -> Sections:
        if self._sizes is None:
            self._sizes = self._read(ModelFile.from_sections(markov))
        chosen = None if sentences is None else np.flatnonzero(np.repeat(sentences, self._sizes))
        learning = Learning(**self._table["learning"])
        return train_maxent("characters", self._examples, len(POC_TAGS), learning, chosen)

    def _read(self, file: ModelFile) -> Ints:
        worker = Worker(Tables(file, load_settings(file)), "marks")
        reader, ends = Reader(worker.line, self._table["features"]), [0]
        for sentence in self._corpus.sentences:
            text, spans = word_spans((word.surface, word.space_after) for word in sentence.words)
            reader.add_examples(text, spans, self._with_history, self._examples)
            ends.append(len(self._examples))
        return np.diff(ends)
