"""The comparison of Murata, Ma and Isahara (2002), on Thai."""

from accuracy.runs import Rows, Settings, corpus, run, trainer
from kyusu.evaluate.folds import learning_curve
from kyusu.evaluate.significance import sign_tests
from public_data import DATASETS

_SVM = "pairwise SVMs"
_METHODS: dict[str, Settings] = {
    "most frequent tag": {"tagger.method": "most-frequent"},
    "second-order HMM": {"tagger.method": "lattice", "markov.method": "trigram"},
    "decision list": {"tagger.method": "decision-list"},
    "maximum entropy": {"tagger.method": "maxent"},
    _SVM: {},
}


def comparison() -> Rows:
    yield ["method", "ambiguous", "all words", "wins", "losses", "p"]
    systems = _METHODS | {
        f"{name}, without words": _METHODS[name] | {"tagger.words": False}
        for name in ("decision list", "maximum entropy", _SVM)
    }
    results = {
        name: run("th-paper", settings, gold_tokens=True).scores
        for name, settings in systems.items()
    }
    results["**`th`**"] = run("th", {}, gold_tokens=True).scores
    for name, scores in results.items():
        wins, losses, p = sign_tests(scores, results[_SVM])["ambiguous"]
        test = [wins, losses, f"{p:.2g}"] if name != _SVM else [""] * 3
        yield [name, scores.ambiguous["all"].percent, scores["upos"].f, *test]


def curve() -> Rows:
    dataset = DATASETS["th"]
    curves = [
        learning_curve(
            corpus(*dataset.train),
            trainer("th-paper", settings),
            corpus(dataset.test),
            gold_tokens=True,
        ).points
        for settings in _METHODS.values()
    ]
    yield ["training words", *_METHODS]
    for points in zip(*curves, strict=True):
        yield [f"{points[0][0]:,}", *(scores.ambiguous["all"].percent for _, scores in points)]
