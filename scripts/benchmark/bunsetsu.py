"""Raw text to trees of bunsetsu, beside MeCab, which finds the words alone."""

from pathlib import Path

from benchmark.measuring import Row, Side, Sides, Target
from benchmark.programs import analyze, mecab
from benchmark.workspace import KYUSU, Workspace, process

_MODEL = "bunsetsu.kyusu"


def _training(workspace: Workspace) -> Side:
    return workspace.training("ja-juman", _MODEL, "--parser")


def _model(workspace: Workspace) -> Path:
    if not (workspace.folder / _MODEL).exists():
        _training(workspace)()
    return workspace.folder / _MODEL


def _analysis(workspace: Workspace) -> Sides:
    ours = analyze("-d", _model(workspace), "-j1", "-O", "cabocha", workspace.text_file())
    return Sides(ours, mecab("jumandic", workspace))


def _train(workspace: Workspace) -> Sides:
    process(*KYUSU, "dict", "info", "-d", "jumandic")()  # It is converted once, into the cache.
    return Sides(_training(workspace))


_LIMITS = Target("seconds", 300), Target("megabytes", 4000)
ROWS = [
    Row("train-bunsetsu", "", _train, _LIMITS, warm_up=False, max_rounds=1),
    Row("bunsetsu", "mecab", _analysis, (Target("speedup", 0.5),)),
]
