"""One step past the limits of docs/limits.md. ChaSen's automaton is tested with its reader."""

import gzip

import numpy as np
import pytest

from kyusu import Analyzer, DataError, KyusuError, OptionError
from kyusu.classify.training import pairwise
from kyusu.corpus.reading import read_corpus
from kyusu.markov import grouped
from kyusu.training.recipe import load_recipe
from kyusu.training.trainer import train_sections
from small_mecab import FILES, write_sources
from tiny_chasen import copy_tiny


def test_a_long_line_is_refused_before_its_end_is_read(kyusu):
    endless = gzip.compress(b"a" * (1 << 20)) * 10_000
    said = kyusu("analyze", stdin=gzip.compress(b"a\n") + endless, status=1).stderr
    assert "<stdin>:2: the line is longer than the limit of 64 MiB" in said
    with pytest.raises(DataError, match="limit of 64 MiB"):
        Analyzer()("a" * ((64 << 20) + 1))


@pytest.mark.parametrize(
    ("within", "past", "message"),
    [
        ("-N10000", "-N10001", "from 1 to 10,000"),
        ("-M10000", "-M10001", "from 1 to 10,000"),
        ("-j1024", "-j1025", "1<=x<=1024"),
        ("-F%f[63]", "-F%f[64]", "below 64"),
        ("-F%9999m", "-F%10000m", "must not exceed 9999"),
    ],
)
def test_options(kyusu, tmp_path, within, past, message):
    model = ["-d", copy_tiny(tmp_path)] if within.endswith("m") else []
    assert kyusu("analyze", *model, within, stdin="猫\n").stdout
    assert message in kyusu("analyze", *model, past, status=2).stderr


def test_template_nesting(kyusu, tmp_path):
    template = "%m"
    for mark in "/|!@#^&~=+:;abcde":
        template = f"%?U{mark}{template}{mark}{mark}"
    said = kyusu("analyze", "-d", copy_tiny(tmp_path), "-F", template, status=2).stderr
    assert "limit of 16" in said


def test_explain(kyusu):
    assert "at most 2,000 characters" in kyusu("explain", "猫" * 2001, status=2).stderr


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("matrix.def", "65536 5\n", "matrix.def:1: .* 65,535 ids a side"),
        ("matrix.def", "32768 32769\n", "matrix.def:1: .* 1,073,741,824 cells"),
        ("matrix.def", "6 5\n1 1 32768\n", "matrix.def:2: .* -32768 to 32767"),
        ("words.csv", "猫,1,1,-32769,名詞\n", "words.csv:1: .* -32768 to 32767"),
        ("words.csv", "".join(f"猫,1,1,0,{i}\n" for i in range(65_536)), "more than 65535 entries"),
        (
            "char.def",
            FILES["char.def"] + "".join(f"C{i} 0 1 0\n" for i in range(16)),
            "char.def:21: more than 18",
        ),
    ],
    ids=range(6),
)
def test_mecab_sources(tmp_path, name, content, message):
    with pytest.raises(DataError, match=message):
        Analyzer(write_sources(tmp_path, {name: content}))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"words": "(" * 65 + ")" * 65}, "limit of 64"),
        ({"grammar": "(a " * 33 + ")" * 33}, "in 32 levels"),
        ({"grammar": "".join(f"(p{i})" for i in range(65_536))}, "65,535 POS"),
        ({"connect": f"(({'(((*)))' * 17}) 1)"}, "2 to 16 slots"),
        ({"connect": "(((((*))) (((*)))) 32767)"}, "32,?766"),
        ({"words": "((見出し語 (鳥 65536)))"}, "65,?535"),
        ({"rc": "(POS_COST ((名詞) 256))"}, "255"),
        ({"rc": "(MORPH_WEIGHT 101)"}, "to 100"),
        ({"rc": "(CONN_WEIGHT 101)"}, "to 100"),
    ],
    ids=range(9),
)
def test_chasen_sources(tmp_path, changes, message):
    with pytest.raises(DataError, match=rf":\d+: .*{message}"):
        Analyzer(copy_tiny(tmp_path, **changes))


def train(folder, n_tags, settings=None):
    (folder / "corpus").write_text("".join(f"a/t{i} b/t{i}\n" * 5 for i in range(n_tags)))
    train_sections(read_corpus(folder / "corpus"), load_recipe("generic", settings), None)


@pytest.mark.parametrize(
    ("n_tags", "features", "message"),
    [
        (8001, [], "limit of 8,000"),
        (2, ["char[0]"] * 257, "more than 256 feature templates"),
        (2, ["char[0] " * 9], "more than 8 parts"),
    ],
)
def test_training(tmp_path, n_tags, features, message):
    with pytest.raises(KyusuError, match=message):
        train(tmp_path, n_tags, {"characters.features": features})


def test_connections(tmp_path, monkeypatch):
    monkeypatch.setattr(grouped, "_MAX_CELLS", 100)
    with pytest.raises(DataError, match="connections; raise markov"):
        train(tmp_path, 11)


def test_pairwise_classes():
    with pytest.raises(OptionError, match="at most 400 classes"):
        pairwise(np.arange(401), 401)


def test_a_chain_of_recipes(tmp_path):
    for i in range(9):
        (tmp_path / f"{i}.toml").write_text(f'extends = "{i - 1}.toml"' if i else "")
    assert load_recipe(tmp_path / "7.toml")["name"] == "7"
    with pytest.raises(DataError, match="more than 8 deep"):
        load_recipe(tmp_path / "8.toml")
