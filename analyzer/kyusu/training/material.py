"""What every stage trains on: the corpus, its vocabulary, and Markov models of its folds."""

import copy
import functools
import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kyusu.classify.training import Learning
from kyusu.corpus.pieces import hidden_words, in_pieces
from kyusu.corpus.types import Corpus, Sentence, tag_indexes
from kyusu.crf._graphs import Gatherer
from kyusu.crf.estimator import CrfEstimator
from kyusu.lexicon.settings import Fields, Settings
from kyusu.lexicon.words import Words
from kyusu.markov.categories import category_table, make_classes
from kyusu.markov.counting import CountedPrices
from kyusu.markov.folding import choose_folding
from kyusu.markov.joining import apart_categories, keeps_numbers_whole
from kyusu.markov.model import MarkovModel, Prices
from kyusu.markov.options import CrfOptions, MarkovOptions, UnknownOptions
from kyusu.markov.vocabulary import Ints, make_vocabulary
from kyusu.model.file import ModelFile, Sections
from kyusu.output._writer import Writer
from kyusu.pipeline._worker import Mode
from kyusu.pipeline.engine import Engine, EngineOptions
from kyusu.pipeline.spans import Span, word_spans
from kyusu.progress import track
from kyusu.training.characters import CharacterModels
from kyusu.training.recipe import Recipe

# Folds are dealt out in runs of sentences, so that a document's names stay in one fold.
_RUNS_OF_A_FOLD = 8
Mask = NDArray[np.bool_]


def learning_of(table: dict[str, Any]) -> Learning:
    return Learning(**table["learning"])


def settings_for(corpus: Corpus, recipe: Recipe) -> Settings:
    return Settings(
        name=recipe["name"],
        fold_width=recipe["fold_width"],
        folding=choose_folding(corpus, recipe["fold_width"], recipe["fold_variants"]),
        extras={"segmenter": recipe["markov"]["segmenter"]},
    )


def engine_of(sections: Sections) -> Engine:
    return Engine(ModelFile.from_sections(sections), EngineOptions())


def text_and_spans(sentence: Sentence) -> tuple[str, list[Span]]:
    """Spell out the words. For the text as written, give a sentence of `Material.pieces`."""
    return word_spans((word.surface, word.space_after) for word in sentence.words)


@dataclass
class Fold:
    """Sentences, and the model that is to analyze them for a later stage to learn from."""

    sentences: list[int]
    engine: Engine


class Material:
    def __init__(
        self,
        corpus: Corpus,
        recipe: Recipe,
        lexicon: tuple[Words, Fields] | None,
        listed: list[str] | None = None,
    ) -> None:
        """`listed` are words for the character model to read, in place of the lexicon's."""
        self.corpus = corpus
        # What the search learns from: the same, but for multiword tokens.
        self.pieces = in_pieces(corpus)
        self.recipe = recipe
        self.classes = make_classes(recipe["categories"])
        self.settings = settings_for(corpus, recipe)
        self.spell = self.settings.speller("marks").lookup_form
        self.vocabulary = make_vocabulary(
            self.pieces, lexicon, self.spell, category_table(self.classes), hidden_words(corpus)
        )
        self._listed = listed or (lexicon[0].surfaces if lexicon else [])
        unknown = recipe["unknown"]
        if unknown["method"] == "poc":
            self.settings.apart = apart_categories(self.vocabulary, self.classes)
        # Without either, the model can give MeCab's answers, which knows no such rule.
        if unknown["method"] == "poc" or unknown["suffix_length"]:
            self.settings.whole_numbers = keeps_numbers_whole(self.pieces, self.vocabulary)
        self._forget()

    def _forget(self) -> None:
        """Start without anything that is made from the sentences."""
        with_history = self.recipe["markov"]["segmenter"] == "character-tagging"
        self._characters = None
        if with_history or self.recipe["unknown"]["method"] == "poc":
            listed = map(self.spell, self._listed)
            self._characters = CharacterModels(
                self.pieces, self.recipe["characters"], with_history, listed
            )
        self._crf: CrfEstimator | None = None
        self._folds: list[Fold] | None = None
        self._whole: tuple[Material, Mask] | None = None  # that this is a part of

    def part(self, sentences: Mask) -> "Material":
        """Return the material of some sentences, in which each tag keeps its number."""
        part = copy.copy(self)
        part.corpus, part.pieces = (
            replace(corpus, sentences=list(itertools.compress(corpus.sentences, sentences)))
            for corpus in (self.corpus, self.pieces)
        )
        part.vocabulary = self.vocabulary.part(sentences)
        part._forget()
        is_crf = self.corpus.format == "conllu" and self._crf is not None
        if (self.recipe["treebank"] or is_crf) and self._folds is not None:
            # To save time, the part borrows the whole's lattices and folds. Those folds have seen
            # the other sentences too, but they only make errors to learn from.
            part._whole = self, sentences
            numbers = (sentences.cumsum() - 1).tolist()
            part._folds = [
                Fold([numbers[i] for i in fold.sentences if sentences[i]], fold.engine)
                for fold in self._folds
            ]
        return part

    def _entries_of(self, index: int) -> Ints:
        start, end = self.vocabulary.starts[index : index + 2]
        return self.vocabulary.tokens[start:end]

    def tags_of(self, index: int) -> list[int]:
        tags: list[int] = self.vocabulary.tag_ids[self._entries_of(index)].tolist()
        return tags

    def word_tags(self, index: int) -> list[int]:
        """Return the tags of a sentence's words, where `tags_of` gives those of its pieces."""
        sentence = self.corpus.sentences[index]
        if not sentence.multiwords:
            return self.tags_of(index)
        indexes = tag_indexes(self.corpus.fields)
        return [self._tag_ids[tuple([w.features[i] for i in indexes])] for w in sentence.words]

    @functools.cached_property
    def _tag_ids(self) -> dict[tuple[str, ...], int]:
        return {tag: number for number, tag in enumerate(self.vocabulary.tags)}

    def tagged_spans(self, index: int, spans: list[Span]) -> list[tuple[int, int, int]]:
        return [(*span[:2], tag) for span, tag in zip(spans, self.tags_of(index), strict=True)]

    @functools.cached_property
    def _matched(self) -> Mask:
        """The entries that a model needs to analyze the corpus itself."""
        sentences = self.corpus.sentences
        texts = [s.text for s in sentences] + [
            text_and_spans(s)[0] for s in sentences if s.multiwords
        ]
        return self.vocabulary.occurring_in(map(self.spell, texts))

    def markov_sections(self, sentences: Mask | None = None, cutoff: int = 0) -> Sections:
        """Train the Markov and character models on all sentences, or on some for the others.

        Words seen at most `cutoff` times stay unknown.
        """
        if self._whole is not None and sentences is None:
            return self._whole[0].markov_sections(self._whole[1], cutoff)
        model, options = self._markov_model(sentences), MarkovOptions(**self.recipe["markov"])
        weights = self.recipe["characters"]["emission_weight"], self.recipe["characters"]["weight"]
        if options.estimator == "counts":
            return self._sections(model, CountedPrices(model, options, weights), sentences, cutoff)
        self._crf = self._crf or self._gather_lattices(options)
        return self._sections(model, self._crf.prices(model, sentences, weights), sentences, cutoff)

    def _markov_model(self, sentences: Mask | None) -> MarkovModel:
        vocabulary = self.vocabulary if sentences is None else self.vocabulary.part(sentences)
        return MarkovModel(vocabulary, self.classes, UnknownOptions(**self.recipe["unknown"]))

    def _sections(
        self, model: MarkovModel, prices: Prices, sentences: Mask | None, cutoff: int = 0
    ) -> Sections:
        wanted = None if sentences is None else self._matched
        sections = model.sections(prices, self.settings, wanted, cutoff)
        if self._characters is not None:
            sections |= self._characters.sections(sections, sentences, prices.characters)
        return sections

    def _gather_lattices(self, markov: MarkovOptions) -> CrfEstimator:
        options = CrfOptions(**self.recipe["crf"])
        crf = CrfEstimator(self._markov_model(None), markov, options)
        for indexes, others in self._split(options.folds, "lattices"):
            model = self._markov_model(others)
            worker = engine_of(self._sections(model, crf.row_numbers(model), others)).new_worker()
            gatherer = Gatherer(worker.lattice, crf.graphs, crf.rows.tags())
            worker.add_stage(gatherer)
            # A spelled-out word has no tag in the lattice. A given one teaches the guesses.
            is_spelled = model.is_unknown() & (model.options.method == "poc")
            for index in indexes:
                text, spans = text_and_spans(self.pieces.sentences[index])
                gatherer.expect(len(text), self.tagged_spans(index, spans))
                for given in [None, spans] if is_spelled[self._entries_of(index)].any() else [None]:
                    worker.render_spans(text, given, 0, Writer(), Mode())
                    crf.sentences.append(index)
        return crf

    def held_out_engine(self, held_out: Mask) -> Engine:
        return engine_of(self.markov_sections(~held_out))

    def whole(self, cutoff: int) -> Fold:
        """Return all sentences, with a model that has seen them but lacks their rarest words."""
        sentences = list(range(len(self.corpus.sentences)))
        return Fold(sentences, engine_of(self.markov_sections(cutoff=cutoff)))

    def folds(self) -> list[Fold]:
        """Return models that each lack one fold, so that later stages meet realistic errors."""
        if self._folds is None:
            self._folds = [
                Fold(indexes, engine_of(self.markov_sections(others)))
                for indexes, others in self._split(self.recipe["folds"], "folds")
            ]
        return self._folds

    def fold_numbers(self, n_folds: int) -> NDArray[np.int64]:
        """Return the fold of each sentence. With few sentences there are fewer folds."""
        n_sentences = len(self.corpus.sentences)
        n_runs = min(n_folds * _RUNS_OF_A_FOLD, n_sentences)
        return np.arange(n_sentences) * n_runs // n_sentences % n_folds

    def _split(self, n_folds: int, label: str) -> Iterator[tuple[list[int], Mask]]:
        """Yield each fold's sentences, and the others. A single sentence cannot be held out."""
        fold_of = self.fold_numbers(n_folds)
        for fold in track(range(fold_of.max() + 1), label):
            is_in = fold_of == fold
            yield np.flatnonzero(is_in).tolist(), ~is_in | is_in.all()
