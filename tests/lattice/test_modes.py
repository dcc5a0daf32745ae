"""N-best paths, probabilities, all words and constraints, against a list of every path."""

import math
import random
from collections import Counter

import pytest

from reference import (
    LETTERS,
    Lattice,
    add_space_penalties,
    random_dictionary,
    random_texts,
    spelled,
)
from support import analyzer_of, animal_dictionary, surfaces

THETAS = {"tied": 0.75, "spread": 0.002}


@pytest.fixture(
    scope="module", params=["bigram-tied", "branching-tied", "branching-spread", "spaced-spread"]
)
def cases(request):
    """Each is an analyzer, a text, its paths by cost, and the model's theta."""
    automaton, costs = request.param.split("-")
    cases = []
    for seed in range(16):
        dictionary = random_dictionary(
            seed,
            costs,
            automaton == "branching",
            ties=("shortest", "longest")[seed % 2],
            unknown_rule="runs" if seed % 4 == 3 else "classes",
            theta=THETAS[costs],
        )
        if automaton == "spaced":
            add_space_penalties(dictionary, seed, costs)
        analyzer = analyzer_of(dictionary)
        for text in random_texts(seed, 6, 5, LETTERS + " " * (3 if automaton == "spaced" else 1)):
            paths = [(cost, spelled(words)) for cost, words in Lattice(dictionary, text).paths()]
            cases.append((analyzer, text, sorted(paths), THETAS[costs]))
    return cases


def test_nbest_lists_the_cheapest_paths_once_each(cases):
    for analyzer, text, paths, _ in cases:
        found = [(path.cost, spelled(path)) for path in analyzer.nbest(text, 200)]
        assert [cost for cost, _ in found] == [cost for cost, _ in paths[:200]]
        assert len(set(found)) == len(found)
        assert set(found) <= set(paths)
        assert found[0][1] == spelled(analyzer(text))


def test_costs_add_up_along_each_nbest_path(cases):
    for analyzer, text, _, _ in cases:
        for path in analyzer.nbest(text, 5):
            total = 0
            for token in path:
                total += token.connection_cost + token.cost
                assert token.total_cost == total


def test_probability_is_the_share_of_the_paths_through_a_word(cases):
    for analyzer, text, paths, theta in cases:
        weights = [math.exp(-theta * (cost - paths[0][0])) for cost, _ in paths]
        whole, expected = sum(weights), Counter()
        for weight, (_, words) in zip(weights, paths, strict=True):
            expected.update(dict.fromkeys(words, weight / whole))
        tokens = analyzer.all_tokens(text)
        found = dict(zip(spelled(tokens), (token.probability for token in tokens), strict=True))
        assert len(found) == len(tokens)
        assert found.keys() >= expected.keys()
        assert found == pytest.approx({word: expected[word] for word in found}, abs=1e-6)
        best = analyzer(text, marginals=True)
        assert spelled(token for token in tokens if token.best) == spelled(best)
        assert [token.probability for token in best] == [found[word] for word in spelled(best)]


def test_constraints_are_obeyed_and_lose_no_path(cases):
    rng = random.Random(0)
    for analyzer, text, paths, _ in cases:
        for start, end, features in rng.choice(paths)[1]:
            tag = features[0]
            allowed = [
                cost
                for cost, words in paths
                if any(word[:2] == (start, end) and word[2][0] == tag for word in words)
            ]
            [path] = analyzer.nbest(text, 1, [(start, end, tag)])
            assert (start, end, tag) in [(t.start, t.end, t.features[0]) for t in path]
            assert "".join(surfaces(path)) == text.replace(" ", "")
            # A constraint can only add unknown words, which end at its boundaries.
            assert path.cost <= min(allowed)


def test_any_span_becomes_one_token_and_any_boundary_holds(cases):
    for analyzer, text, _, _ in cases:
        for start in range(len(text)):
            assert not any(t.start < start < t.end for t in analyzer(text, [(start, start)]))
            for end in range(start + 1, len(text) + 1):
                tokens = analyzer(text, [(start, end)])
                assert (start, end) in [(token.start, token.end) for token in tokens]
                assert "".join(surfaces(tokens)).replace(" ", "") == text.replace(" ", "")


def test_features_pick_an_entry_or_make_one_up():
    analyzer = analyzer_of(animal_dictionary())
    assert analyzer("猫が")[1].pos == ("助詞",)
    assert analyzer("猫が", [(1, 2, "接続詞")])[1].reading == "ガ"
    assert analyzer("猫が", [(1, 2, ["接続詞", "*", "が"])])[1].pos == ("接続詞",)
    made_up = analyzer("猫が", [(0, 2, "感動詞,挨拶")])
    assert [(t.surface, t.pos, t.unknown) for t in made_up] == [("猫が", ("感動詞", "挨拶"), True)]


def test_fields_past_the_end_of_an_entry_are_not_compared():
    [token] = analyzer_of(animal_dictionary())("鳥", [(0, 1, "unknown,鳥類")])
    assert token.features == ("unknown",)
