import math

import numpy as np
import pytest

import kyusu
from kyusu.markov.events import COST_FACTOR, make_events
from kyusu.markov.interpolated import deleted_interpolation, train_interpolated
from kyusu.markov.options import UnknownOptions
from toy_corpus import material, tagged

CORPUS = tagged(*["a/X b/Y"] * 3, "c/X d/Y", "b/Y a/X b/Y", "c/X a/X", "d/Y")


def test_each_token_votes_for_the_term_that_predicts_it_best():
    # Left out in turn, the three tokens after (1, 2) are predicted by their trigram, the two after
    # (3, 2) by theirs, and the two after a 4 by their bigram; the last has only the unigram.
    rows = [(1, 2, 5)] * 3 + [(3, 2, 6)] * 2 + [(7, 4, 5), (8, 4, 5), (9, 9, 6)]
    second, before, now = np.array(rows).T
    weights = deleted_interpolation(second, before, now, now, now, False)
    assert weights == pytest.approx([1 / 8, 2 / 8, 5 / 8, 0])


def test_a_path_costs_what_equation_4_says():
    prepared = material(CORPUS)
    events = make_events(prepared.vocabulary, UnknownOptions(**prepared.recipe["unknown"]))
    weights = train_interpolated(prepared.vocabulary, events, True).weights
    assert weights[3] > 0
    # 14 words and 7 sentence ends; 7 X, of which 5 "a"; 7 Y, of which 5 "b".
    steps = [
        (5 / 7 * 7 / 21, 5 / 7 * 5 / 7, 5 / 7 * 5 / 7, 3 / 7),
        (5 / 7 * 7 / 21, 5 / 7 * 5 / 7, 5 / 7 * 4 / 5, 4 / 5),
        (7 / 21, 6 / 7, 5 / 5, 4 / 5),
    ]
    expected = sum(-COST_FACTOR * math.log(weights @ step) for step in steps)
    settings = {"markov.emission": "lidstone", "markov.lidstone": 1e-9}
    analyzer = kyusu.train(
        CORPUS, recipe="generic", markov="interpolated", unknown="rules", settings=settings
    )
    assert analyzer.nbest("a b", 1)[0].cost == pytest.approx(expected, abs=5)
