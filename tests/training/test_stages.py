"""The reviser and the classifier taggers, on an ambiguity that a bigram model cannot see."""

import pytest

import kyusu
from toy_corpus import japanese

TRAIN, TEST = japanese(400, 0), japanese(60, 1)
COPULA = "猫は海でまだある。"
PLAIN = {"markov.frequent": 0}


def score(analyzer, **options):
    return kyusu.evaluate(TEST, analyzer, **options)["all"].f


def tag_of_de(analyzer, *spans):
    return next(token.pos[0] for token in analyzer(COPULA, spans or None) if token.surface == "で")


@pytest.mark.parametrize("decision", ["accept", "best"])
@pytest.mark.parametrize(
    ("kernel", "markov", "unknown"),
    [("poly2", "grouped", "rules"), ("linear", "interpolated", "poc"), ("poly2", "grouped", "poc")],
)
def test_the_reviser_mends_what_the_markov_model_cannot(
    kernel, markov, unknown, decision, tmp_path
):
    path = tmp_path / "revised.kyusu"
    settings = {**PLAIN, "reviser.decision": decision, "reviser.learning.cost": 1.0}
    revised = kyusu.train(
        TRAIN,
        path,
        recipe="generic",
        reviser=kernel,
        markov=markov,
        unknown=unknown,
        settings=settings,
    )
    assert score(kyusu.Analyzer(path, revise=False)) < 98
    assert score(revised) > 99.5


def test_revision_honours_constraints_and_user_words_and_shows_in_explain(tmp_path, kyusu):
    from kyusu import Analyzer, train

    path = tmp_path / "revised.kyusu"
    analyzer = train(TRAIN, path, recipe="generic", reviser="poly2", settings=PLAIN)
    assert tag_of_de(analyzer) == "判定詞"
    assert tag_of_de(analyzer, (3, 4, "助詞")) == "助詞"
    assert "海で" in Analyzer(path, user_words=["海で,,,-30000,名詞"]).words(COPULA)
    assert "で/助詞  ->  で/判定詞" in kyusu("explain", "-d", path, COPULA).stdout
    assert "で\t助詞" in kyusu("analyze", "-d", path, "--no-revise", stdin=COPULA).stdout
    assert "で\t判定詞" in kyusu("analyze", "-d", path, stdin=COPULA).stdout


@pytest.mark.parametrize("method", ["decision-list", "maxent", "svm-pairwise", "svm-ovr"])
def test_each_tagger_sees_two_words_ahead(method):
    settings = {**PLAIN, "tagger.scope": "ambiguous"}
    analyzer = kyusu.train(TRAIN, recipe="generic", tagger=method, settings=settings)
    assert tag_of_de(analyzer) == "判定詞"
    assert tag_of_de(analyzer, (3, 4, "助詞")) == "助詞"
    assert score(analyzer, gold_tokens=True) > 99


def test_without_words_or_a_classifier_the_commonest_tag_stands():
    assert tag_of_de(kyusu.train(TRAIN, recipe="generic", tagger="most-frequent")) == "助詞"
    settings = {**PLAIN, "tagger.words": False}
    blind = kyusu.train(TRAIN, recipe="generic", tagger="maxent", settings=settings)
    assert score(blind, gold_tokens=True) < 98
