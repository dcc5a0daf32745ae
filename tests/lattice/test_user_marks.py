"""What the engine does with user words that spare runs of letters, or that have parts."""

import pytest

from kyusu.lexicon.user.packing import Part, pack_words
from kyusu.lexicon.words import Words
from kyusu.pipeline._worker import Mode
from kyusu.pipeline.engine import Engine, EngineOptions, open_model
from kyusu.text._sentence import Sentence
from small_mecab import write_sources


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return open_model(write_sources(tmp_path_factory.mktemp("small")))


def worker_with(model, surfaces, sparing=(), parts=None):
    words = Words()
    for surface in surfaces:
        words.add(surface, "user", 1, 1, -20_000)
    packed = pack_words(model, words, Sentence("marks", False).lookup_form, sparing, parts or {})
    return Engine(model, EngineOptions(), packed).new_worker()


def best(worker, text, mode=None, spans=None):
    return worker.paths(text, spans, mode or Mode())[0][0]


@pytest.mark.parametrize("mode", [Mode(), Mode(n_best=1)])
@pytest.mark.parametrize(
    ("word", "text", "starts"),
    [
        ("cat", "cat catalog bobcat cats cat", [0, 24]),
        ("cat", "星cat空cat5", [1, 5]),
        ("caf", "café cafe\u0301 caf", [11]),
        ("ｃａｔ", "ｃａｔｓ ｃａｔ", [5]),
        ("кот", "котик кот", [6]),
        ("20", "2020 x20", [6]),
        ("T恤", "ET恤 T恤s", [4]),
        ("cat", "星" * 255 + "scat cat", [260]),
        ("서울", "서울에", [0]),
    ],
)
def test_a_sparing_word_cuts_no_run(model, mode, word, text, starts):
    tokens = best(worker_with(model, [word], [0]), text, mode)
    assert [token.start for token in tokens if token.features == ("user",)] == starts


def test_other_words_may_cut_a_run(model):
    worker = worker_with(model, ["cat", "dog", "dog"], [0, 1])
    assert worker.words("cats dogs") == ["cats", "dog", "s"]


@pytest.fixture(scope="module")
def splitter(model):
    parts = {
        0: [Part("月見", "ツキミ"), Part("が", "ガ"), Part("亭", "テイ")],
        2: [Part("花", "ハナ"), Part("屋", "ヤ")],
    }
    return worker_with(model, ["月見が亭", "店", "花屋"], parts=parts)


@pytest.mark.parametrize("mode", [Mode(), Mode(n_best=2), Mode(marginals=True)])
def test_a_word_is_split_into_its_parts(splitter, mode):
    tokens = best(splitter, "花屋へ 月見か\u3099亭店", mode)
    assert [(token.surface, token.start, token.features[0]) for token in tokens] == [
        ("花", 0, "ハナ"),
        ("屋", 1, "ヤ"),
        ("へ", 2, "助詞"),
        ("月見", 4, "ツキミ"),
        ("か\u3099", 6, "ガ"),
        ("亭", 8, "テイ"),
        ("店", 9, "user"),
    ]
    assert [token.cost for token in tokens[:2]] == [-20_000, 0]


def test_a_given_token_stays_whole(splitter):
    assert [t.surface for t in best(splitter, "花屋 へ", Mode(given_tokens=True))] == ["花屋", "へ"]
    assert [t.surface for t in best(splitter, "花屋花屋", spans=[(0, 2, None)])] == [
        "花屋",
        "花",
        "屋",
    ]
