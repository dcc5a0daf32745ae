"""Each formula of the grouped model, against counts worked out by hand."""

import math

import pytest

import kyusu
from kyusu.lexicon.settings import Fields
from kyusu.lexicon.words import Words
from kyusu.markov import grouped
from kyusu.markov.counting import CountedPrices
from kyusu.markov.events import COST_FACTOR, make_events
from kyusu.markov.model import MarkovModel
from kyusu.markov.options import MarkovOptions, UnknownOptions
from toy_corpus import CONJUGATING, material, tagged

CORPUS = tagged(
    "the/D dog/N runs/V",
    "the/D cat/N runs/V",
    "a/D big/A dog/N barks/V",
    "dogs/N run/V",
    "the/D run/N",
)
THE = {"pos": "D", "word": "the"}


def options_of(prepared):
    return MarkovOptions(**prepared.recipe["markov"]), UnknownOptions(**prepared.recipe["unknown"])


class Model:
    """Without back-off unless it is asked for, so that the paper's formulas hold exactly."""

    def __init__(self, corpus=CORPUS, **markov):
        settings = {f"markov__{key}": value for key, value in ({"backoff": 0} | markov).items()}
        prepared = material(corpus, **settings)
        options, unknown = options_of(prepared)
        self.words = prepared.vocabulary
        self.p = grouped.estimate(self.words, make_events(self.words, unknown), options)

    def unit(self, name):
        if name == "EOS":
            return 0
        surface, tag = name.split("/")
        entries = zip(self.words.surfaces, self.words.tag_ids, self.p.units.of_entry, strict=True)
        return next(u for s, t, u in entries if (s, self.words.tags[t][0]) == (surface, tag))

    def __call__(self, now, before, second=None):
        column = self.p.current.of_unit[self.unit(now)]
        if second is None:
            return self.p.bigrams[self.p.preceding.of_unit[self.unit(before)], column]
        far = self.p.second_preceding.of_unit[self.unit(second)]
        context = self.p.contexts[far, self.p.trigram_preceding.of_unit[self.unit(before)]]
        return self.p.trigrams[context, column]


def test_bigrams_are_relative_frequencies():
    p = Model()
    assert p("dog/N", "the/D") == pytest.approx(3 / 4)
    assert p("big/A", "the/D") == pytest.approx(1 / 4)
    assert p("runs/V", "dog/N") == pytest.approx(4 / 5)
    assert p("EOS", "dog/N") == pytest.approx(1 / 5)
    assert p("the/D", "EOS") == pytest.approx(4 / 5)


def test_a_lexicalised_word_leaves_the_counts_of_its_tag():
    p = Model(lexicalize=[THE], smoothing=1)
    assert p("dog/N", "the/D") == pytest.approx(1)
    assert p("big/A", "a/D") == pytest.approx(1)
    assert p("the/D", "EOS") == pytest.approx(3 / 5)
    assert p("a/D", "EOS") == pytest.approx(1 / 5)


def test_smoothing_at_the_preceding_position():
    p = Model(lexicalize=[THE], smoothing=0.9)
    assert p("dog/N", "the/D") == pytest.approx(0.9 * 3 / 3 + 0.1 * 3 / 4)
    assert p("big/A", "the/D") == pytest.approx(0.1 * 1 / 4)


def test_smoothing_at_the_current_position_and_at_both():
    # "dog" is 2 of the 5 nouns, and 1 of the 3 nouns after a determiner, all of them after "the".
    dog = {"pos": "N", "word": "dog", "rate": 0.8}
    after_tag = 0.8 * 1 / 4 + 0.2 * 3 / 4 * 2 / 5
    assert Model(lexicalize=[dog])("dog/N", "a/D") == pytest.approx(after_tag)
    after_word = 0.8 * 1 / 3 + 0.2 * 3 / 3 * 2 / 5
    p = Model(lexicalize=[dog, THE], smoothing=0.9)
    assert p("dog/N", "the/D") == pytest.approx(0.9 * after_word + 0.1 * after_tag)


def test_automatic_rates_give_distributions_without_zeros():
    p = Model(lexicalize=[THE], backoff=2, frequent_trigrams=2).p
    for table in p.bigrams, p.trigrams:
        assert len(table) and table.min() > 0
        assert table.sum(axis=1) == pytest.approx(1)


def test_a_trigram_is_taken_out_of_its_bigram():
    p = Model(trigrams=[[{"pos": "D"}, {"pos": "N"}]])
    assert p("runs/V", "dog/N", "the/D") == pytest.approx(2 / 3)
    assert p("EOS", "dog/N", "the/D") == pytest.approx(1 / 3)
    assert p("runs/V", "dog/N") == pytest.approx((4 - 2) / (5 - 3))


VERBS = tagged(
    "cat/N,*,*,cat ate/V,irr,past,eat up/P,*,*,up",
    "cat/N,*,*,cat eats/V,irr,now,eat",
    "cat/N,*,*,cat walked/V,reg,past,walk",
    "cat/N,*,*,cat",
    "up/P,*,*,up gonna/X,*,*,gonna up/P,*,*,up",
    fields=CONJUGATING,
)


def test_each_position_has_its_own_classes():
    p = Model(VERBS, current=[{"drop": ["type", "form"]}], preceding=[{"drop": ["type"]}])
    assert p("ate/V", "cat/N") == p("eats/V", "cat/N") == pytest.approx(3 / 4)
    assert p("up/P", "walked/V") == pytest.approx(1 / 2)
    assert p("up/P", "eats/V") == 0


def test_a_contraction_enters_as_one_tag_and_leaves_as_another():
    p = Model(
        VERBS,
        current=[{"word": "gonna", "as": {"pos": "V", "type": "irr", "form": "now"}}],
        preceding=[{"word": "gonna", "as": {"pos": "N"}}],
    )
    assert p("gonna/X", "cat/N") == p("eats/V", "cat/N") == pytest.approx(1 / 5)
    assert p("walked/V", "gonna/X") == pytest.approx(1 / 5)


def emissions(**settings):
    listed = Words()
    for surface in "dog", "cat", "fox", "owl", "yak":
        listed.add(surface, "N", 0, 0, 0)
    for surface, tag in ("the", "D"), ("runs", "V"):
        listed.add(surface, tag, 0, 0, 0)
    prepared = material(CORPUS, (listed, Fields(pos=[0])), **settings)
    options, unknown = options_of(prepared)
    model = CountedPrices(
        MarkovModel(prepared.vocabulary, prepared.classes, unknown), options, (1, 1)
    )
    words = prepared.vocabulary
    classes = model.automaton.classes[model.automaton.unit_of_entry]
    shares = model.emissions.counts / model.emissions.totals[classes]
    rows = zip(words.surfaces, words.tag_ids, shares, strict=True)
    return {surface: share for surface, tag, share in rows if words.tags[tag] == ("N",)}


def test_lidstone():
    p = emissions(markov__emission="lidstone")
    # 5 noun tokens, and 7 nouns: dog, cat, dogs, run, fox, owl and yak.
    assert p["dog"] == pytest.approx((2 + 0.5) / (5 + 0.5 * 7))
    assert p["fox"] == pytest.approx(0.5 / (5 + 0.5 * 7))


def test_unseen_words_share_the_count_of_once_seen_ones():
    p = emissions(markov__emission="once-seen", markov__discount=0)
    # Of the lexicon's words, one was seen once and three never; all four are nouns.
    prior = (1 + 1) / (3 + 1 + 1)
    rate = (1 + 1) / (3 + 1 + 1 / prior)
    assert p["fox"] == p["owl"] == pytest.approx(rate / (5 + 5 * rate))
    assert p["dog"] == pytest.approx((2 + rate) / (5 + 5 * rate))


def test_a_path_costs_its_probability_trigram_included():
    settings = {
        "markov.backoff": 0,
        "markov.emission": "lidstone",
        "markov.lidstone": 1e-9,
        "markov.trigrams": [[{"pos": "D"}, {"pos": "N"}]],
    }
    analyzer = kyusu.train(CORPUS, recipe="generic", unknown="rules", settings=settings)
    path = analyzer.nbest("the dog barks", 1)[0]
    assert [token.pos for token in path] == [("D",), ("N",), ("V",)]
    tags, words = 4 / 5 * 3 / 4 * 2 / 3 * 1, 3 / 4 * 2 / 5 * 1 / 4
    assert path.cost == pytest.approx(-COST_FACTOR * math.log(tags * words), abs=4)


@pytest.mark.parametrize(("most", "words"), [(9, {"the", "dog", "runs"}), (2, {"the"}), (0, set())])
def test_only_so_many_frequent_words_become_tags(most, words):
    units = Model(frequent=2, max_frequent=most).p.units
    assert {unit.word for unit in units.items} - {None} == words
