"""Both searches for the best path, against the plain-Python one."""

import itertools
import random

import pytest

from kyusu.lexicon.dictionary import FORBIDDEN
from reference import COSTS, LETTERS, Lattice, random_dictionary, random_texts, spelled
from support import analyzer_of, small_dictionary, surfaces

RULES = {
    "classes": {},
    "runs": {"unknown_rule": "runs", "known_hides_run": False},
    "dear-runs": {"unknown_rule": "runs", "unknown_step": 3, "unknown_step_weight": 2},
}
each_automaton = pytest.mark.parametrize("branching", [False, True], ids=["bigram", "branching"])
each_tie_order = pytest.mark.parametrize("ties", ["shortest", "longest"])


def cost_of(dictionary, text, tokens):
    """Return the cost of the path of `tokens`, which must all be words of the lattice."""
    lattice, total, state, end = Lattice(dictionary, text), 0, 0, 0
    for wanted in spelled(tokens):
        [word] = [word for word in lattice.words_after(end) if spelled([word]) == (wanted,)]
        cost, state = lattice.step(state, word)
        total, end = total + cost, word.end
    return total + lattice.matrix[state][0]


@each_automaton
@each_tie_order
@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("costs", COSTS)
def test_best_path(costs, rule, ties, branching):
    n_other_ties = 0
    for seed in range(10):
        dictionary = random_dictionary(seed, costs, branching, ties=ties, **RULES[rule])
        analyzer = analyzer_of(dictionary)
        for text in random_texts(seed, 12, 30):
            cost, words = Lattice(dictionary, text).best()
            pruned, whole = analyzer(text), analyzer.nbest(text, 1)[0]
            assert (whole.cost, spelled(whole)) == (cost, spelled(words))
            assert spelled(analyzer(text, marginals=True)) == spelled(words)
            if spelled(pruned) == spelled(words):
                assert [token.cost for token in pruned] == [word.cost for word in words]
                assert [t.total_cost for t in pruned] == [t.total_cost for t in whole]
            else:
                assert cost_of(dictionary, text, pruned) == cost
                n_other_ties += 1
    # No rule orders one word's several states, so a tie between them may fall either way.
    assert n_other_ties <= (2 if branching else 0)


@pytest.mark.parametrize(("ties", "branching"), [("shortest", False), ("longest", True)])
def test_line_long_enough_for_dead_nodes_to_be_swept(ties, branching):
    dictionary = random_dictionary(5, "spread", branching, ties=ties)
    text = "".join(random.Random(0).choices(LETTERS * 9 + " ", k=20_000))
    # Four surfaces start at most letters, which makes over the 65,536 nodes that start a sweep.
    for length in range(1, 5):
        for letters in itertools.product(LETTERS, repeat=length):
            dictionary.words.add("".join(letters), f"long,{length}", 0, 0, 900 * length)
    assert spelled(analyzer_of(dictionary)(text)) == spelled(Lattice(dictionary, text).best()[1])


@pytest.mark.parametrize("cost", [-32768, 32767])
def test_totals_pass_32_bits(cost):
    analyzer = analyzer_of(small_dictionary([("a", "A", 0, 0, cost)], [[cost]]))
    tokens = analyzer("a" * 70_000)
    assert len(tokens) == 70_000
    assert abs(tokens[-1].total_cost) > 1 << 31


@pytest.mark.parametrize("cheapest", [0, 255, 256, 599])
def test_every_one_of_many_entries_counts(cheapest):
    rows = [("a", str(i), i % 3, i % 2, 1 if i == cheapest else 50) for i in range(600)]
    analyzer = analyzer_of(small_dictionary(rows, [[0, 1, 2], [2, 1, 0]]))
    assert analyzer("a")[0].features == (str(cheapest),)
    assert sum(not token.unknown for token in analyzer.all_tokens("a")) == 600


@pytest.mark.parametrize(("ties", "words"), [("shortest", ["aa", "a"]), ("longest", ["a", "aa"])])
def test_ties_go_by_the_last_words_length(ties, words):
    rows = [("a", "A", 0, 0, 5), ("aa", "B", 0, 0, 5)]
    assert analyzer_of(small_dictionary(rows, ties=ties)).words("aaa") == words


def test_forbidden_connection_is_avoided_at_any_cost():
    rows = [("a", "A", 1, 1, -30000), ("b", "B", 1, 1, -30000), ("ab", "C", 0, 0, 30000)]
    dictionary = small_dictionary(rows, [[0, 0], [0, FORBIDDEN]])
    assert analyzer_of(dictionary).words("ab") == ["a", "b"]
    dictionary.connections.has_forbidden = True
    assert surfaces(analyzer_of(dictionary)("ab")) == ["ab"]


def test_word_longer_than_the_look_up_window():
    word = "ab" * 400
    analyzer = analyzer_of(small_dictionary([(word, "long", 0, 0, 0)]))
    assert analyzer.words(f"{'c' * 250}{word}c")[250:] == [word, "c"]
