"""Scores that need training: k-fold cross-validation and the learning curve."""

import itertools
import statistics
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from kyusu.corpus.types import Corpus
from kyusu.errors import DataError, OptionError
from kyusu.evaluate.running import analyze_corpus
from kyusu.evaluate.scores import Scores
from kyusu.evaluate.scoring import count_tags, score_with_counts
from kyusu.evaluate.tables import Table, format_tables, label, score_tables, shown_levels
from kyusu.pipeline.analyzer import Analyzer
from kyusu.progress import track

Train = Callable[[Corpus], Analyzer]


@dataclass
class CrossValidation:
    folds: list[Scores]
    pooled: Scores  # of the whole corpus, each part analyzed by the model that did not see it

    def spread(self) -> dict[str, tuple[float, float]]:
        """Return the mean and the sample standard deviation of each level's F over the folds."""
        by_level = {n: [fold[n].f for fold in self.folds] for n in common_levels(self.folds)}
        return {n: (statistics.fmean(fs), statistics.stdev(fs)) for n, fs in by_level.items()}

    def table(self) -> Table:
        spread = self.spread()
        rows = [
            [str(number), f"{fold['segmentation'].n_gold:,}", *(f"{fold[n].f:.2f}" for n in spread)]
            for number, fold in enumerate(self.folds, 1)
        ]
        for at, name in enumerate(("mean", "deviation")):
            rows.append([name, "", *(f"{pair[at]:.2f}" for pair in spread.values())])
        return Table("F by fold", ["fold", "words", *map(label, spread)], rows)

    def __str__(self) -> str:
        return format_tables([self.table(), *score_tables(self.pooled)])

    def to_json(self) -> dict[str, Any]:
        """Return the pooled scores' object, with `folds` and `spread` added."""
        return {
            **self.pooled.to_json(),
            "folds": [fold.to_json() for fold in self.folds],
            "spread": {n: {"mean": m, "deviation": d} for n, (m, d) in self.spread().items()},
        }


@dataclass
class LearningCurve:
    points: list[tuple[int, Scores]]  # the number of training words, and the scores

    def series(self) -> dict[str, list[float]]:
        """Return F by level, and as "ambiguous" the accuracy on ambiguous words."""
        runs = [scores for _, scores in self.points]
        series = {label(level): [run[level].f for run in runs] for level in common_levels(runs)}
        if all(run.ambiguous and run.ambiguous["all"].total for run in runs):
            series["ambiguous"] = [run.ambiguous["all"].percent for run in runs]
        return series

    def table(self) -> Table:
        series = self.series()
        rows = [
            [f"{n_words:,}", *(f"{values[at]:.2f}" for values in series.values())]
            for at, (n_words, _) in enumerate(self.points)
        ]
        return Table("Learning curve", ["training words", *series], rows, ())

    def __str__(self) -> str:
        return format_tables([self.table()])

    def to_json(self) -> dict[str, Any]:
        return {"curve": [{"training_words": n, **scores.to_json()} for n, scores in self.points]}


def common_levels(runs: list[Scores]) -> list[str]:
    return [level for level in shown_levels(runs[0]) if all(level in run.levels for run in runs)]


def cross_validate(
    corpus: Corpus, train: Train, n_folds: int, *, gold_tokens: bool = False
) -> CrossValidation:
    """Each fold is a run of neighbouring sentences, so that few documents lie on both sides."""
    sentences = corpus.sentences
    if not 2 <= n_folds <= len(sentences):
        raise OptionError(
            f"the number of folds must be from 2 to the number of sentences, {len(sentences):,}"
        )
    cuts = [len(sentences) * fold // n_folds for fold in range(n_folds + 1)]
    folds = []
    for start, end in track(itertools.pairwise(cuts), "folds", n_folds):
        analyzer = train(replace(corpus, sentences=sentences[:start] + sentences[end:]))
        gold = replace(corpus, sentences=sentences[start:end])
        output = analyze_corpus(analyzer, gold, gold_tokens)
        folds.append(score_with_counts(gold, output, count_tags(gold, analyzer)))
        del analyzer  # before the next is trained
    outputs = [fold.details.alignment.system.corpus for fold in folds]
    whole = replace(outputs[0], sentences=[s for output in outputs for s in output.sentences])
    n_tags = [n for fold in folds for n in fold.details.n_tags]
    return CrossValidation(folds, score_with_counts(corpus, whole, n_tags))


def learning_curve(
    corpus: Corpus,
    train: Train,
    test: Corpus | None = None,
    *,
    n_points: int = 6,
    gold_tokens: bool = False,
) -> LearningCurve:
    """Train on the corpus's first half, quarter and so on, and on all of it.

    Without `test`, the last tenth is set aside for it. The whole training part tells which words
    are known and ambiguous, so that every point counts the same words.
    """
    if n_points < 1:
        raise OptionError("a learning curve needs at least one point")
    if test is None:
        if len(corpus.sentences) < 2:
            raise DataError("a learning curve needs at least two sentences")
        cut = len(corpus.sentences) * 9 // 10
        test = replace(corpus, sentences=corpus.sentences[cut:])
        corpus = replace(corpus, sentences=corpus.sentences[:cut])
    n_tags = count_tags(test, corpus)
    sizes = sorted({max(len(corpus.sentences) >> halvings, 1) for halvings in range(n_points)})
    points = []
    for size in track(sizes, "learning curve"):
        part = replace(corpus, sentences=corpus.sentences[:size])
        output = analyze_corpus(train(part), test, gold_tokens)
        n_words = sum(len(sentence.words) for sentence in part.sentences)
        points.append((n_words, score_with_counts(test, output, n_tags)))
    return LearningCurve(points)
