import itertools

import numpy as np
import pytest

from kyusu.markov.induction import HiddenModel, induce_states, make_batches
from toy_corpus import japanese

TOKENS = np.array([0, 1, 2, 0, 2, 1, 1, 0, 2])
LENGTHS = [4, 2, 3]


def test_posteriors_equal_a_sum_over_every_row_of_states():
    model = HiddenModel(np.bincount(TOKENS), 3, seed=1)
    model.moves = np.random.default_rng(0).dirichlet(np.ones(3), 3).astype(np.float32)
    words = TOKENS[:4]
    expected = np.zeros((4, 3))
    for states in itertools.product(range(3), repeat=4):
        weight = model.opening[states[0]] * model.emissions[words, states].prod()
        expected[range(4), states] += weight * model.moves[states[:-1], states[1:]].prod()
    (batch,) = make_batches(LENGTHS)
    posteriors = model.expect([TOKENS[places] for places in batch])[0]
    found = np.array([step[0] for step in posteriors])
    assert found == pytest.approx(expected / expected.sum(axis=1, keepdims=True), abs=1e-5)


def test_the_likelihood_never_falls():
    model = HiddenModel(np.bincount(TOKENS), 2, seed=0)
    logs = [model.reestimate(TOKENS, make_batches(LENGTHS)) for _ in range(10)]
    assert all(later > earlier - 1e-4 for earlier, later in itertools.pairwise(logs))
    assert logs[-1] > logs[0]


def test_batches_read_each_word_of_a_long_sentence_once():
    places = np.concatenate([step for batch in make_batches([200, 1, 64]) for step in batch])
    assert sorted(places) == list(range(265))


def test_states_follow_the_seed():
    def states(seed):
        corpus = induce_states(japanese(30, 0), 8, 5, seed)
        return [word.features for sentence in corpus.sentences for word in sentence.words]

    assert states(1) == states(1) != states(2)
