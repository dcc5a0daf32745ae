"""What every stage trains on: the corpus, its vocabulary, and Markov models of its folds."""

import copy
import functools
import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kyusu.classify._examples import Examples
from kyusu.classify.training import Learning, train_maxent
from kyusu.corpus.types import Corpus, Sentence
from kyusu.lexicon.settings import Fields, Settings
from kyusu.lexicon.words import Words
from kyusu.markov._characters import Reader
from kyusu.markov.categories import category_table, make_classes
from kyusu.markov.events import COST_FACTOR
from kyusu.markov.folding import choose_folding
from kyusu.markov.joining import apart_categories, keeps_numbers_whole
from kyusu.markov.model import MarkovModel
from kyusu.markov.options import MarkovOptions, UnknownOptions
from kyusu.markov.vocabulary import make_vocabulary
from kyusu.model.file import ModelFile, Sections, json_section
from kyusu.pipeline._worker import Worker
from kyusu.pipeline.engine import Engine, EngineOptions
from kyusu.pipeline.spans import Span, word_spans
from kyusu.progress import track
from kyusu.training.recipe import Recipe

_N_POC_TAGS = 4
# Folds are dealt out in runs of sentences, so that a document's names stay in one fold.
_RUNS_OF_A_FOLD = 8
Mask = NDArray[np.bool_]


def learning_of(table: dict[str, Any]) -> Learning:
    return Learning(**table["learning"])


def engine_of(sections: Sections) -> Engine:
    return Engine(ModelFile.from_sections(sections), EngineOptions())


def text_and_spans(sentence: Sentence) -> tuple[str, list[Span]]:
    return word_spans((word.surface, word.space_after) for word in sentence.words)


@dataclass
class Fold:
    """Sentences, and the model that is to analyze them for a later stage to learn from."""

    sentences: list[int]
    engine: Engine


class Material:
    def __init__(
        self, corpus: Corpus, recipe: Recipe, lexicon: tuple[Words, Fields] | None
    ) -> None:
        self.corpus = corpus
        self.recipe = recipe
        self.classes = make_classes(recipe["categories"])
        self.settings = Settings(
            name=recipe["name"],
            fold_width=recipe["fold_width"],
            folding=choose_folding(corpus, recipe["fold_width"], recipe["fold_variants"]),
            extras={"segmenter": recipe["markov"]["segmenter"]},
        )
        self.spell = self.settings.speller("marks").lookup_form
        self.vocabulary = make_vocabulary(corpus, lexicon, self.spell, category_table(self.classes))
        if recipe["unknown"]["method"] == "poc":
            self.settings.apart = apart_categories(self.vocabulary, self.classes)
            self.settings.whole_numbers = keeps_numbers_whole(corpus, self.vocabulary)
        self._characters: tuple[Examples, NDArray[np.int64]] | None = None
        self._last_model: tuple[bytes | None, Sections] | None = None
        self._folds: list[Fold] | None = None

    def part(self, sentences: Mask) -> "Material":
        """Return the material of some sentences, in which each tag keeps its number."""
        part = copy.copy(self)
        kept = list(itertools.compress(self.corpus.sentences, sentences))
        part.corpus = replace(self.corpus, sentences=kept)
        part.vocabulary = self.vocabulary.part(sentences)
        part._characters = part._last_model = part._folds = None
        return part

    def tags_of(self, index: int) -> list[int]:
        vocabulary = self.vocabulary
        start, end = vocabulary.starts[index : index + 2]
        tags: list[int] = vocabulary.tag_ids[vocabulary.tokens[start:end]].tolist()
        return tags

    @functools.cached_property
    def _matched(self) -> Mask:
        """The entries that a model needs to analyze the corpus itself."""
        return self.vocabulary.occurring_in(self.spell(s.text) for s in self.corpus.sentences)

    def markov_sections(self, sentences: Mask | None = None, cutoff: int = 0) -> Sections:
        """Train the Markov and character models on all sentences, or on some for the others.

        Words seen at most `cutoff` times stay unknown.
        """
        vocabulary = self.vocabulary if sentences is None else self.vocabulary.part(sentences)
        wanted = None if sentences is None else self._matched
        recipe = self.recipe
        options, unknown = MarkovOptions(**recipe["markov"]), UnknownOptions(**recipe["unknown"])
        sections = MarkovModel(vocabulary, self.classes, options, unknown).sections(
            self.settings, wanted, cutoff
        )
        table = recipe["characters"]
        if unknown.method == "poc" or options.segmenter == "character-tagging":
            sections |= self._character_model(sections, sentences)
            sections.setdefault("characters.priors", np.zeros(1, np.int16))
            sections["characters"] = json_section(
                {
                    "features": table["features"],
                    "sure": table["sure"],
                    "emission_factor": COST_FACTOR * table["emission_weight"],
                    "spelling_factor": COST_FACTOR * table["weight"],
                }
            )
        return sections

    def _character_model(self, sections: Sections, sentences: Mask | None) -> Sections:
        """Selection asks for the same model again and again, so the last one is kept."""
        key = None if sentences is None else sentences.tobytes()
        if self._last_model is None or self._last_model[0] != key:
            examples, sizes = self._character_examples(sections)
            chosen = None if sentences is None else np.flatnonzero(np.repeat(sentences, sizes))
            learning = learning_of(self.recipe["characters"])
            self._last_model = (
                key,
                train_maxent("characters", examples, _N_POC_TAGS, learning, chosen),
            )
        return self._last_model[1]

    def _character_examples(self, sections: Sections) -> tuple[Examples, NDArray[np.int64]]:
        """Return the examples of every character, and how many each sentence has."""
        if self._characters is None:
            worker = Worker(engine_of(sections).tables, "marks")
            reader = Reader(worker.line, self.recipe["characters"]["features"])
            with_history = self.recipe["markov"]["segmenter"] == "character-tagging"
            examples, ends = Examples(), [0]
            for sentence in self.corpus.sentences:
                reader.add_examples(*text_and_spans(sentence), with_history, examples)
                ends.append(len(examples))
            self._characters = examples, np.diff(ends)
        return self._characters

    def held_out_engine(self, held_out: Mask) -> Engine:
        return engine_of(self.markov_sections(~held_out))

    def whole(self, cutoff: int) -> Fold:
        """Return all sentences, with a model that has seen them but lacks their rarest words."""
        sentences = list(range(len(self.corpus.sentences)))
        return Fold(sentences, engine_of(self.markov_sections(cutoff=cutoff)))

    def folds(self) -> list[Fold]:
        """Return models that each lack one fold, so that later stages meet realistic errors."""
        if self._folds is None:
            self._folds = list(self._make_folds())
        return self._folds

    def fold_numbers(self, n_folds: int) -> NDArray[np.int64]:
        """Return the fold of each sentence. With few sentences there are fewer folds."""
        n_sentences = len(self.corpus.sentences)
        n_runs = min(n_folds * _RUNS_OF_A_FOLD, n_sentences)
        return np.arange(n_sentences) * n_runs // n_sentences % n_folds

    def _make_folds(self) -> Iterator[Fold]:
        fold_of = self.fold_numbers(self.recipe["folds"])
        n_folds = fold_of.max() + 1
        for fold in track(range(n_folds), "folds"):
            # A single sentence cannot be held out.
            held_out = (fold_of == fold) & (n_folds > 1)
            yield Fold(np.flatnonzero(fold_of == fold).tolist(), self.held_out_engine(held_out))
