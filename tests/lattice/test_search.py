"""The search, with each kind of vector instructions, against the plain-Python one."""

import itertools
import random

import pytest

from kyusu import simd
from kyusu.lexicon.dictionary import FORBIDDEN
from kyusu.pipeline._worker import Mode
from reference import (
    COSTS,
    LETTERS,
    Lattice,
    add_space_penalties,
    random_dictionary,
    random_texts,
    spelled,
)
from reference_trained import RandomModel, TrainedLattice
from support import analyzer_of, small_dictionary, surfaces

RULES = {
    "classes": {},
    "runs": {"unknown_rule": "runs", "known_hides_run": False},
    "dear-runs": {"unknown_rule": "runs", "unknown_step": 3, "unknown_step_weight": 2},
}
each_automaton = pytest.mark.parametrize("branching", [False, True], ids=["bigram", "branching"])
each_tie_order = pytest.mark.parametrize("ties", ["shortest", "longest"])


@pytest.fixture(autouse=True, params=simd.available())
def each_path_of_this_machine(request, monkeypatch):
    monkeypatch.setenv("KYUSU_SIMD", request.param)


@each_automaton
@each_tie_order
@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("costs", COSTS)
def test_best_path(costs, rule, ties, branching):
    for seed in range(6):
        dictionary = random_dictionary(seed, costs, branching, ties=ties, **RULES[rule])
        analyzer, texts = analyzer_of(dictionary), random_texts(seed, 20, 30)
        for text, batched in zip(texts, analyzer.pipe(texts), strict=True):
            cost, words = Lattice(dictionary, text).best()
            alone, whole = analyzer(text), analyzer.nbest(text, 1)[0]
            assert (whole.cost, spelled(whole)) == (cost, spelled(words))
            assert [token.cost for token in whole] == [word.cost for word in words]
            assert costed(alone) == costed(batched) == costed(whole)


@each_automaton
@pytest.mark.parametrize("costs", COSTS)
def test_best_path_with_penalties_after_spaces(costs, branching):
    for seed in range(12):
        dictionary = random_dictionary(seed, costs, branching)
        add_space_penalties(dictionary, seed, costs)
        texts = [*random_texts(seed, 20, 30, LETTERS + "  "), *random_texts(0, seed == 0, 2500)]
        analyzer = analyzer_of(dictionary)
        for text, batched in zip(texts, analyzer.pipe(texts), strict=True):
            cost, words = Lattice(dictionary, text).best()
            whole = analyzer.nbest(text, 1)[0]
            assert (whole.cost, spelled(whole)) == (cost, spelled(words))
            assert [token.cost for token in whole] == [word.cost for word in words]
            assert costed(batched) == costed(whole)


def test_an_entry_that_loses_everywhere_else_wins_after_a_space():
    rows = [("a", "particle", 0, 0, 1, 7), ("a", "noun", 0, 0, 2, 8)]
    analyzer = analyzer_of(small_dictionary(rows, extras={"space_penalties": [[7, 5]]}))
    assert [token.features[0] for token in analyzer("aa a")] == ["particle", "particle", "noun"]


def costed(tokens):
    return spelled(tokens), [(t.cost, t.connection_cost, t.total_cost) for t in tokens]


@each_automaton
@pytest.mark.parametrize(
    "parts",
    ["guesses", "guesses characters", "pairs", "poc", "poc characters", "poc characters pairs"],
)
@pytest.mark.parametrize("costs", ["tied", "spread"])
def test_best_path_of_a_trained_model(costs, parts, branching):
    for seed in range(4):
        model = RandomModel(seed, parts.split(), costs, branching)
        worker = model.worker()
        texts = [*random_texts(seed, 20, 30), *random_texts(0, seed == 0, 2500)]
        for text, batched in zip(texts, worker.tokens_of_each(texts), strict=True):
            cost, words = TrainedLattice(model, text).best()
            [(alone, found)] = worker.paths(text, None, Mode())
            [(whole, _)] = worker.paths(text, None, Mode(marginals=True))
            assert (found, spelled(alone)) == (cost, spelled(words))
            assert costed(alone) == costed(batched) == costed(whole)


@pytest.mark.parametrize("n_spaces", [2, 5, 3000])
def test_a_word_may_end_among_spaces(n_spaces):
    rows = [("a", "A", 0, 0, 9), ("a ", "A_", 0, 0, 1), ("b ", "B_", 0, 0, 1), ("b", "B", 0, 0, 0)]
    analyzer, gap = analyzer_of(small_dictionary(rows)), " " * n_spaces
    # The end of the sentence follows the word that ends last, as in MeCab.
    texts = [f"a{gap}b{gap}", f"{gap}b", gap, "", "b"]
    assert list(map(surfaces, analyzer.pipe(texts))) == [["a ", "b "], ["b"], [], [], ["b"]]


@pytest.mark.parametrize(("ties", "branching"), [("shortest", False), ("longest", True)])
def test_line_long_enough_for_many_stretches(ties, branching):
    dictionary = random_dictionary(5, "spread", branching, ties=ties)
    text = "".join(random.Random(0).choices(LETTERS * 9 + " ", k=5000))
    # Four surfaces start at most letters, so many cross the end of each stretch.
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


@pytest.mark.parametrize("lead", [-(1 << 30), -(1 << 23) - 1, -(1 << 23), 1 << 23, 1 << 30])
def test_rivals_may_be_far_apart(lead):
    rows = [("ab", "long", 0, 0, lead), *((letter, "short", 0, 0, 0) for letter in "abc")]
    tokens = analyzer_of(small_dictionary(rows))("abc")
    assert surfaces(tokens) == (["ab", "c"] if lead < 0 else ["a", "b", "c"])
    assert tokens[-1].total_cost == min(lead, 0)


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
