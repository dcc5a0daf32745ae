"""The reviser and the classifier taggers, on an ambiguity that a bigram model cannot see."""

import pytest

import kyusu
from kyusu.markov.events import COST_FACTOR
from kyusu.training.recipe import load_recipe
from kyusu.training.trainer import prepare
from toy_corpus import japanese, material, tagged

TRAIN, TEST = japanese(400, 0), japanese(60, 1)
COPULA = "猫は海でまだある。"
PARTICLE = "猫は海でまだ遊ぶ。"
PLAIN = {"markov.frequent": 0}


def score(analyzer, **options):
    return kyusu.evaluate(TEST, analyzer, **options)["all"].f


def tag_of_de(analyzer, *spans, text=COPULA):
    return next(token.pos[0] for token in analyzer(text, spans or None) if token.surface == "で")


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
    assert "で/判定詞  ->  で/助詞" in kyusu("explain", "-d", path, PARTICLE).stdout
    assert "で\t判定詞" in kyusu("analyze", "-d", path, "--no-revise", stdin=PARTICLE).stdout
    assert "で\t助詞" in kyusu("analyze", "-d", path, stdin=PARTICLE).stdout
    assert tag_of_de(analyzer, text=PARTICLE) == "助詞"
    assert tag_of_de(analyzer, (3, 4, "判定詞"), text=PARTICLE) == "判定詞"


def test_a_narrow_reviser_gives_one_answer_with_and_without_marginals(tmp_path, kyusu):
    """Only the lattice for marginals has the entries that lose in every context."""
    from kyusu import train

    path, text = tmp_path / "m", "".join(f"{s.text}\n" for s in japanese(200, 5).sentences)
    settings = PLAIN | {"reviser.margin": 4.0, "reviser.learning.cost": 1.0}
    analyzer = train(TRAIN, path, recipe="generic", reviser="linear", settings=settings)
    assert analyzer._engine.file.json("reviser")["skips_losers"]
    plain, weighed, unrevised = (
        kyusu("analyze", "-d", path, *options, stdin=text).stdout
        for options in ([], ["--marginal"], ["--no-revise"])
    )
    words = [line.split("\t")[:2] for line in plain.splitlines()]
    assert words == [line.split("\t")[:2] for line in weighed.splitlines()]
    assert plain != unrevised


def test_a_linear_svm_needs_one_for_each_tag_to_use_plain_context():
    def trained(per_tag):
        own = {"features": ["", "word[+2]"], "per_tag": per_tag, "held_out": False}
        settings = PLAIN | {f"reviser.{key}": value for key, value in own.items()}
        return kyusu.train(TRAIN, recipe="generic", reviser="linear", settings=settings)

    assert score(trained(per_tag=False)) < 98
    assert score(trained(per_tag=True)) > 99.5


def test_the_cutoff_makes_once_seen_words_unknown_to_the_ranking_model():
    prepared = material(tagged("a/X b/Y", "a/X c/Y", "c/X"))
    assert [word for word in "abc" if word in prepared.whole(0).engine] == ["a", "b", "c"]
    assert [word for word in "abc" if word in prepared.whole(1).engine] == ["a", "c"]


def test_the_bonus_comes_off_the_cost_of_a_spelled_word():
    def cost(bonus):
        analyzer = kyusu.train(TRAIN, recipe="generic", settings={"unknown.bonus": bonus})
        return analyzer.nbest("ミナカサタさんは海でよく遊ぶ。", 1)[0].cost

    assert cost(0) - cost(1) == COST_FACTOR


def test_the_revisers_bonus_favours_unknown_words():
    def n_unknown(bonus):
        settings = {"reviser.bonus": bonus, "reviser.margin": 30, "characters.sure": 0}
        analyzer = kyusu.train(TRAIN, recipe="generic", reviser="linear", settings=settings)
        return sum(token.unknown for token in analyzer("ミナカサタさんは海でよく遊ぶ。"))

    assert n_unknown(30) > n_unknown(0) == 1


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


def test_a_faulty_template_is_found_before_training():
    recipe = load_recipe("generic", {"tagger.features": ["wrd[0]"]})
    with pytest.raises(kyusu.OptionError, match=r"^tagger: cannot read 'wrd\[0\]'"):
        prepare(TRAIN, recipe, None)


def test_a_bare_user_word_gets_the_tag_that_most_words_have(tmp_path):
    corpus = tagged("1/NUM 2/NUM 猫/N 猫/N 犬/N 犬/N 鳥/N 鳥/N", spaced=False)
    kyusu.train(corpus, tmp_path / "m", recipe="generic")
    assert kyusu.Analyzer(tmp_path / "m", ["月見亭"])("月見亭")[0].pos == ("N",)
