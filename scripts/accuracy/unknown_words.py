"""Table 5 of Nakagawa (2004): the hybrid method beside its baselines."""

from accuracy.runs import MARKOV_ALONE, NO_REVISER, Rows, Settings, run

_HEAD = ["method", "R", "P", "F", "known R", "unknown R"]
_UNTAGGED: Settings = {"ignore_tags": True}
_BASELINES: dict[str, Settings] = {
    "maximum matching": MARKOV_ALONE | {"markov.segmenter": "maximum-matching"},
    "character tagging": MARKOV_ALONE | {"markov.segmenter": "character-tagging"},
    "`--unknown rules`": MARKOV_ALONE,
}


def _row(name: str, recipe: str, settings: Settings, with_tags: bool = False) -> list[object]:
    scores = run(recipe, settings).scores
    words = scores["segmentation"]
    recalls = (kind["segmentation"].percent for kind in (scores.known, scores.unknown))
    tags = [scores["all"].f] if with_tags else []
    return [name, words.recall, words.precision, words.f, *recalls, *tags]


def chinese() -> Rows:
    yield [*_HEAD]
    for name, settings in _BASELINES.items():
        yield _row(name, "zh", settings)
    yield _row("`zh-paper`, words alone", "zh-paper", _UNTAGGED)
    yield _row("`zh-paper`, with tags", "zh-paper", {})
    yield _row("`zh` without revision, words alone", "zh", NO_REVISER | _UNTAGGED)
    yield _row("`zh` without revision, with tags", "zh", NO_REVISER)
    yield _row("`zh`, words alone", "zh", _UNTAGGED)
    yield _row("**`zh`**, with tags", "zh", {})


def thai() -> Rows:
    yield [*_HEAD]
    for name, settings in (_BASELINES | {"**POC nodes**": {}}).items():
        yield _row(name, "th", settings | {"tagger.method": "lattice"})


def japanese() -> Rows:
    yield [*_HEAD, "whole tag F"]
    interpolated = {"markov.method": "interpolated", "characters.weight": 0.0}
    systems = _BASELINES | {
        "POC nodes, equation 4": NO_REVISER | interpolated,
        "**POC nodes**": NO_REVISER,
    }
    for name, settings in systems.items():
        yield _row(name, "ja-juman", settings, with_tags=True)
