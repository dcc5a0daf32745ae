"""Train on a public corpus and score, reading each file once."""

import functools
import time
from collections.abc import Iterator
from typing import Any, NamedTuple

from kyusu import Analyzer, evaluate
from kyusu.corpus.reading import load_corpus
from kyusu.corpus.types import Corpus
from kyusu.evaluate.scores import Scores
from kyusu.training.api import Trainer
from kyusu.training.lexicons import LexiconSource, read_lexicon
from public_data import DATASETS, Dataset, corpus_path

# A table's head, then its rows.
Rows = Iterator[list[object]]
Settings = dict[str, Any]

NO_REVISER: Settings = {"reviser.kernel": "none"}
COUNTS: Settings = {"markov.estimator": "counts"}
POC: Settings = {"unknown.method": "poc"}
MARKOV_ALONE: Settings = {"unknown.method": "rules", **NO_REVISER, **COUNTS}


class Run(NamedTuple):
    scores: Scores
    analyzer: Analyzer
    seconds: float  # of training
    report: dict[str, Any]  # what training counted


@functools.cache
def corpus(*names: str) -> Corpus:
    return load_corpus([corpus_path(name) for name in names], None, None)


@functools.cache
def lexicon(name: str | None) -> LexiconSource | None:
    return read_lexicon(name) if name else None


def dataset_of(recipe: str) -> Dataset:
    return DATASETS[recipe.removesuffix("-paper")]


def trainer(recipe: str, settings: Settings) -> Trainer:
    return Trainer(recipe, dict(settings), lexicon(dataset_of(recipe).lexicon))


def train(recipe: str, settings: Settings) -> Analyzer:
    return trainer(recipe, settings)(corpus(*dataset_of(recipe).train))


def run(
    recipe: str, settings: Settings, *, gold_tokens: bool = False, word_list: str | None = None
) -> Run:
    """Train a recipe on its corpus, and score it on the test set."""
    dataset = dataset_of(recipe)
    training, ready = corpus(*dataset.train), trainer(recipe, settings)
    ready.lexicon = lexicon(word_list) or ready.lexicon
    start = time.perf_counter()
    analyzer = ready(training)
    seconds = time.perf_counter() - start
    scores = evaluate(corpus(dataset.test), analyzer, gold_tokens=gold_tokens)
    return Run(scores, analyzer, seconds, analyzer._engine.file.json("provenance")["training"])
