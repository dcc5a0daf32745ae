"""Table 5 of Nakagawa (2004): the hybrid method beside its baselines."""

import importlib
import tempfile
from pathlib import Path

from accuracy.runs import COUNTS, MARKOV_ALONE, NO_REVISER, POC, Rows, Run, Settings, corpus, run
from kyusu import evaluate
from kyusu.evaluate.scores import Scores
from public_data import DATASETS

_HEAD = ["method", "R", "P", "F", "known R", "unknown R"]
_UNTAGGED: Settings = {"ignore_tags": True}
_BASELINES: dict[str, Settings] = {
    "maximum matching": MARKOV_ALONE | {"markov.segmenter": "maximum-matching"},
    "character tagging": MARKOV_ALONE | {"markov.segmenter": "character-tagging"},
    "`--unknown rules`": MARKOV_ALONE,
}


def _row(name: str, scores: Scores) -> list[object]:
    words = scores["segmentation"]
    recalls = (kind["segmentation"].percent for kind in (scores.known, scores.unknown))
    return [name, words.recall, words.precision, words.f, *recalls]


def chinese() -> Rows:
    yield [*_HEAD, "OOV R"]
    eager = {"unknown.bonus": 4.0}
    systems = [
        *((name, "zh", settings) for name, settings in _BASELINES.items()),
        ("`zh-paper`, words alone", "zh-paper", _UNTAGGED),
        ("`zh-paper`, with tags", "zh-paper", {}),
        ("**`zh`, words alone**", "zh", _UNTAGGED),
        ("`zh`, words alone, bonus 4", "zh", _UNTAGGED | eager),
        ("`zh`, with tags, counts, no revision", "zh", NO_REVISER | COUNTS),
        ("**`zh`, with tags**", "zh", {}),
    ]
    training, test = corpus(*DATASETS["zh"].train), corpus(DATASETS["zh"].test)

    def row(name: str, result: Run) -> list[object]:
        as_spelled = evaluate(test, result.analyzer, known=training)
        return [*_row(name, result.scores), as_spelled.unknown["segmentation"].percent]

    for name, recipe, settings in systems:
        yield row(name, run(recipe, settings))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "words.txt")
        with importlib.import_module("jieba").get_dict_file() as stream:
            path.write_bytes(b"\n".join(line.split()[0] for line in stream))
        yield row("**`zh`, with tags and jieba's words**", run("zh", {}, word_list=str(path)))


def thai() -> Rows:
    yield [*_HEAD]
    for name, settings in [
        *_BASELINES.items(),
        ("POC nodes", NO_REVISER | COUNTS),
        ("**`th`**", {}),
    ]:
        yield _row(name, run("th", settings | {"tagger.method": "lattice"}).scores)


def japanese() -> Rows:
    yield [*_HEAD, "whole tag F"]
    interpolated = {"markov.method": "interpolated", "characters.weight": 0.0}
    systems = _BASELINES | {
        "POC nodes, equation 4": NO_REVISER | POC | interpolated,
        "POC nodes": NO_REVISER | POC | COUNTS,
    }
    for name, settings in systems.items():
        scores = run("ja-juman", settings).scores
        yield [*_row(name, scores), scores["all"].f]
