import json

import pytest

from kyusu import Analyzer, OptionError
from kyusu.corpus.reading import read_corpus
from kyusu.evaluate.folds import cross_validate, learning_curve
from kyusu.evaluate.plot import check_plot, plot_curve
from treebank import TREEBANK, make_model


@pytest.fixture
def corpus(tmp_path):
    (tmp_path / "gold").write_text(TREEBANK * 5, encoding="utf-8")
    return read_corpus(tmp_path / "gold")


@pytest.fixture
def train(tmp_path):
    analyzer = Analyzer(make_model(tmp_path))

    def train(part):
        train.parts.append({sentence.line for sentence in part.sentences})
        return analyzer

    train.parts = []
    return train


def test_each_sentence_is_held_out_once(corpus, train):
    result = cross_validate(corpus, train, 3, gold_tokens=True)
    lines = [sentence.line for sentence in corpus.sentences]
    assert [line for part in train.parts for line in lines if line not in part] == lines
    assert [fold["all"] for fold in result.folds] == [(10, 12, 12), (5, 9, 9), (10, 14, 14)]
    assert result.pooled["all"] == (25, 35, 35)
    assert result.pooled.unknown["all"] == (0, 5)
    record = json.loads(json.dumps(result.to_json()))
    assert record["spread"]["all"]["mean"] == pytest.approx((1000 / 12 + 500 / 9 + 1000 / 14) / 3)
    assert "deviation" in str(result)


@pytest.mark.parametrize("n_folds", [1, 11])
def test_the_number_of_folds_is_checked(corpus, train, n_folds):
    with pytest.raises(OptionError, match="from 2 to"):
        cross_validate(corpus, train, n_folds)


def test_learning_curve(corpus, train, tmp_path):
    curve = learning_curve(corpus, train, gold_tokens=True)
    assert [n_words for n_words, _ in curve.points] == [5, 7, 14, 33]
    assert all(corpus.sentences[-1].line not in part for part in train.parts)
    assert curve.to_json()["curve"][0]["ambiguous"]["all"]["total"] == 1
    with pytest.raises(OptionError, match="must end in"):
        check_plot("curve.txt")
    pytest.importorskip("matplotlib")
    for name, mark in ("c.png", b"PNG"), ("c.svg", b"<svg"):
        plot_curve(curve, tmp_path / name)
        assert mark in (tmp_path / name).read_bytes()[:400]
