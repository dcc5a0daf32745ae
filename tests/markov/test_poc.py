"""Unknown words spelled out in POC nodes, under both Markov models and in every mode."""

import math

import numpy as np
import pytest

import kyusu
from kyusu.markov.counting import CountedPrices
from kyusu.markov.events import COST_FACTOR
from kyusu.markov.model import MarkovModel
from kyusu.markov.options import MarkovOptions, UnknownOptions
from toy_corpus import japanese, material, tagged

NAME = "ミナカサタ"
TEXT = f"{NAME}さんは海でよく遊ぶ。"
TAGS = {"名前", "接尾辞", "名詞", "助詞", "判定詞", "副詞", "動詞", "記号"}


@pytest.fixture(scope="module", params=["grouped", "interpolated"])
def path(request, tmp_path_factory):
    path = tmp_path_factory.mktemp("poc") / "poc.kyusu"
    kyusu.train(japanese(300, 0), path, recipe="generic", markov=request.param, unknown="poc")
    return path


def test_once_seen_words_are_split_and_give_equation_6_its_counts():
    prepared = material(tagged("a/X abc/Y", "a/X b/Y bc/Y"), unknown__method="poc")
    unknown = UnknownOptions(**prepared.recipe["unknown"])
    model = MarkovModel(prepared.vocabulary, prepared.classes, unknown)
    prices = CountedPrices(model, MarkovOptions(**prepared.recipe["markov"]), (1, 1))
    priors = prices.characters.priors
    # B I E, S and B E: six characters, of which three are "b". Each tag's count gains a half.
    counts = np.array([2.5, 1.5, 2.5, 1.5])
    assert prices.of_poc() == pytest.approx(COST_FACTOR * np.log(counts / 8), abs=1)
    assert priors[ord("b")] == pytest.approx(-COST_FACTOR * math.log(3 / 8), abs=1)
    assert priors[-1] == pytest.approx(-COST_FACTOR * math.log(0.5 / 8), abs=1)


def test_an_unknown_word_is_found_and_tagged(path):
    first, *rest = kyusu.Analyzer(path)(TEXT)
    assert (first.surface, first.pos, first.unknown) == (NAME, ("名前",), True)
    assert [token.surface for token in rest] == ["さん", "は", "海", "で", "よく", "遊ぶ", "。"]


def test_an_unknown_word_has_no_limit_on_its_length(path):
    name = "ア" + "サタナマ" * 5000
    assert kyusu.Analyzer(path).words(f"{name}さんは")[0] == name


def test_no_word_crosses_a_space_or_splits_a_cluster(path):
    words = kyusu.Analyzer(path).words("ミナ カサ 👩\u200d🚀")
    assert not any(" " in word for word in words)
    assert words[-1] == "👩\u200d🚀"


def test_nbest_paths_cover_the_text_with_real_tags_in_order_of_cost(path):
    paths = kyusu.Analyzer(path).nbest(TEXT, 40)
    assert len(paths) > 1
    assert [p.cost for p in paths] == sorted(p.cost for p in paths)
    for tokens in paths:
        assert "".join(token.surface for token in tokens) == TEXT
        assert {token.pos[0] for token in tokens} <= TAGS


def test_marginals_and_all_words(path):
    analyzer = kyusu.Analyzer(path)
    assert analyzer(TEXT, marginals=True)[0].probability > 0.5
    words = analyzer.all_tokens(TEXT)
    assert {token.pos[0] for token in words} <= TAGS
    assert "".join(token.surface for token in words if token.best) == TEXT


def test_constraints_and_user_words(path):
    analyzer = kyusu.Analyzer(path)
    assert [token.surface for token in analyzer(TEXT, [(2, 2)])][:2] == ["ミナ", "カサタ"]
    assert analyzer(TEXT, [(0, 7, "動詞")])[0].pos == ("動詞",)
    token = kyusu.Analyzer(path, user_words=[f"{NAME}さん,名詞"])(TEXT)[0]
    assert (token.surface, token.pos, token.unknown) == (f"{NAME}さん", ("名詞",), False)


def test_explain(path, kyusu):
    assert f"{NAME}  名前 (unknown)" in kyusu("explain", "-d", path, TEXT).stdout


def test_maximum_matching_takes_the_longest_word_from_the_left():
    corpus = tagged(*["ab/X cd/Y"] * 5, "abc/X", spaced=False)
    settings = {"markov.segmenter": "maximum-matching"}
    analyzer = kyusu.train(corpus, recipe="generic", unknown="rules", settings=settings)
    assert analyzer.words("abcd xab") == ["abc", "d", "x", "ab"]


def test_character_tagging_needs_no_lexicon_to_split():
    settings = {"markov.segmenter": "character-tagging"}
    analyzer = kyusu.train(japanese(300, 0), recipe="generic", unknown="rules", settings=settings)
    assert analyzer.words(f"{TEXT} 猫") == [
        NAME,
        "さん",
        "は",
        "海",
        "で",
        "よく",
        "遊ぶ",
        "。",
        "猫",
    ]


def test_a_word_of_the_lexicon_stays_known_where_spelling_it_is_cheaper(path):
    analyzer = kyusu.Analyzer(path)
    firsts = [analyzer(sentence.text)[0] for sentence in japanese(300, 0).sentences]
    names = [token for token in firsts if token.pos == ("名前",)]
    assert len(names) > 50
    assert not any(token.unknown for token in names)


def test_a_word_that_can_also_be_spelled_is_listed_once(path):
    analyzer = kyusu.Analyzer(path)
    text = next(s.text for s in japanese(300, 0).sentences if s.words[0].features == ("名前",))

    def keys(tokens):
        return tuple((token.start, token.end, token.features) for token in tokens)

    paths, words = [*map(keys, analyzer.nbest(text, 8))], keys(analyzer.all_tokens(text))
    assert len(set(paths)) == len(paths) > 1
    assert len(set(words)) == len(words)
    assert analyzer(text, marginals=True)[0].probability > 0.95
