"""What the recipes reach with their defaults."""

from accuracy.runs import Rows, corpus, train
from kyusu import Analyzer, evaluate
from public_data import DATASETS

_LEVELS = {
    "segmentation": "segmentation",
    "all": "whole tag",
    "upos": "UPOS",
    "xpos": "XPOS",
    "uas": "UAS",
    "las": "LAS",
}


def _row(name: str, analyzer: Analyzer, test: str, gold_tokens: bool = False) -> list[object]:
    levels = evaluate(corpus(test), analyzer, gold_tokens=gold_tokens).levels
    if gold_tokens:
        del levels["segmentation"]
    return [name, *(levels[level].f if level in levels else "" for level in _LEVELS)]


def defaults() -> Rows:
    yield ["system", *_LEVELS.values()]
    yield _row("JUMANDIC as it comes", Analyzer("jumandic"), DATASETS["ja-juman"].test)
    for recipe, dataset in DATASETS.items():
        analyzer = train(recipe, {"parser.enabled": dataset.has_trees})
        yield _row(f"`{recipe}`", analyzer, dataset.test)
        if dataset.has_trees:
            yield _row(f"`{recipe}`, gold tokens", analyzer, dataset.test, gold_tokens=True)
