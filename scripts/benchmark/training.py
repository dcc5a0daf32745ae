"""The time and memory of training."""

import sys
from functools import partial
from pathlib import Path

from benchmark.measuring import Row, Sides, Target
from benchmark.workspace import KYUSU, MARKOV_ALONE, Workspace, package, process
from public_data import DATASETS, corpus_path


def _one(recipe: str, options: tuple[str, ...], workspace: Workspace) -> Sides:
    if lexicon := DATASETS[recipe].lexicon:
        process(*KYUSU, "dict", "info", "-d", lexicon)()  # It is converted once, into the cache.
    return Sides(workspace.training(recipe, "trained.kyusu", *options))


def _tenfold(workspace: Workspace) -> Sides:
    """Without a lexicon, whose fixed cost would hide the growth."""
    corpus = [corpus_path(name) for name in DATASETS["ja-juman"].train]
    command = *KYUSU, "train", "--recipe", "ja-juman", "-o", workspace.folder / "trained.kyusu"
    return Sides(*(process(*command, *MARKOV_ALONE, *corpus * n) for n in (10, 1)))


def _solver(task: str, workspace: Workspace) -> Sides:
    package("sklearn")
    command = sys.executable, Path(__file__).with_name("solvers.py"), task
    corpus = corpus_path("en-ewt/train.conllu")
    return Sides(process(*command, "kyusu", corpus), process(*command, "scikit-learn", corpus))


def _limits(seconds: float, megabytes: float) -> tuple[Target, ...]:
    return Target("seconds", seconds), Target("megabytes", megabytes)


_row = partial(Row, warm_up=False, max_rounds=1)
_BOTH_RATIOS = Target("time_ratio"), Target("memory_ratio")
ROWS = [
    _row("train-markov", "", partial(_one, "ja-juman", MARKOV_ALONE), _limits(60, 2000)),
    _row("train-tenfold", "a tenth of it", _tenfold, (Target("time_ratio", 10), _BOTH_RATIOS[1])),
    _row("train-ja", "", partial(_one, "ja-juman", ()), _limits(300, 4000)),
    _row("train-zh", "", partial(_one, "zh", ("--set", "ignore_tags=true")), _limits(300, 4000)),
    _row("train-parser", "", partial(_one, "en", ("--parser",)), _limits(900, 6000)),
    _row("solver-svm", "LIBLINEAR", partial(_solver, "svm"), _BOTH_RATIOS),
    _row("solver-maxent", "L-BFGS", partial(_solver, "maxent"), _BOTH_RATIOS),
]
