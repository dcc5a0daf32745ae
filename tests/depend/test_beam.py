import gzip
import json
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kyusu.depend.oracle import LEFT_ARC, PUSH, RIGHT_ARC, SWAP, transitions
from kyusu.errors import DataError, KyusuWarning, OptionError
from kyusu.model.file import ModelFile, json_section
from kyusu.pipeline._worker import Mode
from kyusu.pipeline.engine import Engine, EngineOptions
from kyusu.training import clusters
from parsing import NON_PROJECTIVE, is_projective, is_tree, train, treebank_text, trees
from treebank import conllu


@pytest.fixture(scope="module")
def sections(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(clusters, "_PACKAGE", "not_installed")
        return train(tmp_path_factory.mktemp("beam"), treebank_text(*[NON_PROJECTIVE] * 8))


def arcs(sections, text):
    worker = Engine(ModelFile.from_sections(sections), EngineOptions()).new_worker()
    return [(t.head, t.relation) for t in worker.paths(text, None, Mode(given_tokens=True))[0][0]]


def changed(sections, **options):
    return sections | {"parser": json_section(json.loads(sections["parser"]) | options)}


def report_of(sections):
    return json.loads(sections["provenance"])["training"]


@given(trees())
def test_the_oracle_builds_any_tree_and_swaps_only_for_crossing_arcs(heads):
    stack, buffer, built = [1], list(range(2, len(heads) + 1)), [0] * len(heads)
    steps = transitions(heads)
    for transition, child in steps:
        if transition == PUSH:
            stack.append(buffer.pop(0))
        elif transition == SWAP:
            assert stack[-2] < stack[-1]
            buffer.insert(0, stack.pop(-2))
        else:
            assert child == stack.pop({LEFT_ARC: -2, RIGHT_ARC: -1}[transition])
            built[child - 1] = stack[-1]
    assert (built, len(stack), buffer) == (heads, 1, [])
    assert any(transition == SWAP for transition, _ in steps) != is_projective(heads)


def test_crossing_arcs_are_learned(sections):
    assert report_of(sections)["crossing_trees"] == 8
    found = arcs(sections, "the owl came from Rome")
    assert found == [(2, "det"), (3, "nsubj"), (0, "root"), (5, "case"), (2, "nmod")]


@given(st.integers(0, 99), st.integers(1, 40), st.sampled_from([1, 2, 64]), st.integers(0, 3))
def test_any_weights_give_one_tree(sections, seed, n_words, width, favourite):
    weights = np.random.default_rng(seed).integers(-99, 99, len(sections["beam.weights"]), np.int16)
    weights[favourite::4] += seed
    found = arcs(changed(sections, width=width) | {"beam.weights": weights}, "dog " * n_words)
    assert is_tree([head for head, _ in found])
    assert all((head == 0) == (relation == "root") for head, relation in found)


def test_a_line_longer_than_the_beam_has_room_for_gets_one_tree(sections):
    blank = sections | {"beam.weights": np.zeros(len(sections["beam.weights"]), np.int16)}
    heads = np.array([0] + [head for head, _ in arcs(changed(blank, width=64), "a dog " * 9000)])
    assert np.count_nonzero(heads[1:] == 0) == 1
    for _ in range(15):
        heads = heads[heads]
    assert not heads.any()


def test_a_wider_beam_takes_back_an_early_choice(tmp_path):
    # Only the last word, which no template sees in time, tells which way the first arc goes.
    rest = ", ".join(["x X X 9 dep"] * 6)
    sentences = [
        f"a X X 2 dep, b X X 9 dep, {rest}, one X X 0 root",
        f"a X X 9 dep, b X X 1 dep, {rest}, two X X 0 root",
    ]
    features = ["word[S0] word[S1] word[B0]", "word[S0] word[S1] n_left[S1]"]
    sections = train(tmp_path, treebank_text(*sentences * 20), beam__features=features)

    def first_heads(model):
        return [arcs(model, f"a b x x x x x x {last}")[0][0] for last in ("one", "two")]

    assert first_heads(sections) == [2, 9]
    assert first_heads(changed(sections, width=1)) != [2, 9]


def test_agreement_in_feats_chooses_the_head(tmp_path):
    numbers = {"s": "Sing", "p": "Plur"}
    blocks = []
    for first, second in ("sp", "ps") * 15:
        for last in "sp":
            rows = [("n", first, "NOUN", 0, "root"), ("n", second, "NOUN", 1, "nmod")]
            rows.append(("a", last, "ADJ", 1 if last == first else 2, "amod"))
            blocks += [
                f"{i} {stem}{n} _ {tag} _ Number={numbers[n]} {head} {relation} _ _\n"
                for i, (stem, n, tag, head, relation) in enumerate(rows, 1)
            ] + ["\n"]
    features = ["top[S0] top[S1] top[B0]", "agreement[S0] top[S0]"]
    sections = train(tmp_path, conllu("".join(blocks)), beam__features=features)
    texts = "ns np as", "ns np ap", "np ns as", "np ns ap"
    assert [arcs(sections, text)[2][0] for text in texts] == [1, 2, 2, 1]


def test_templates_that_read_what_the_corpus_lacks_are_left_out(sections):
    kept = " ".join(json.loads(sections["parser"])["features"])
    assert "lemma[" in kept
    assert not re.search(r"feats\[|agreement\[|cluster\[", kept)


def install_clusters(folder, monkeypatch, **languages):
    data = folder / "made_up_clusters" / "data"
    data.mkdir(parents=True)
    for language, content in languages.items():
        (data / f"{language}_lexeme_cluster.json.gz").write_bytes(content)
    monkeypatch.syspath_prepend(folder)
    monkeypatch.setattr(clusters, "_PACKAGE", "made_up_clusters")


def packed(paths):
    return gzip.compress(json.dumps(paths, indent=2).encode())


def test_clusters_carry_over_to_words_that_the_corpus_lacks(tmp_path, monkeypatch):
    paths = {"go": 1, "today": 2, "tonight": 2, "home": 3, "abroad": 3}
    install_clusters(tmp_path, monkeypatch, aa=packed({"der": 1}), en=packed(paths))
    sentences = ["go V V 0 root, today N N 1 obl", "go V V 0 root, home N N 1 obj"] * 200
    sections = train(tmp_path, treebank_text(*sentences), beam__relation_features=["cluster[C]"])
    assert report_of(sections)["clusters"] == "en_lexeme_cluster.json.gz"
    assert [arcs(sections, f"go {word}")[1][1] for word in ("Tonight", "abroad")] == ["obl", "obj"]


def test_clusters_of_another_language_are_not_used(tmp_path, monkeypatch):
    install_clusters(tmp_path, monkeypatch, de=packed({"der": 1, "Rome": 2}))
    assert "beam.clusters" not in train(tmp_path)


def test_a_missing_or_broken_package_does_not_stop_training(tmp_path, monkeypatch):
    monkeypatch.setattr(clusters, "_PACKAGE", "no_such_clusters")
    assert report_of(train(tmp_path))["clusters"] is None
    install_clusters(tmp_path, monkeypatch, en=b"not gzip")
    with pytest.warns(KyusuWarning, match="clusters .* cannot be read"):
        assert "beam.clusters" not in train(tmp_path)


@pytest.mark.parametrize(
    ("settings", "has_beam"),
    [
        ({}, True),
        ({"method": "svm"}, False),
        ({"explore": 0}, False),
        ({"explore": 0, "method": "beam"}, True),
    ],
)
def test_a_setting_of_the_svm_parser_chooses_it(tmp_path, settings, has_beam):
    sections = train(tmp_path, **settings)
    assert ("beam.weights" in sections, "parser.weights" in sections) == (has_beam, not has_beam)


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("beam__features", ["tag[L]"], "parser.beam: cannot read 'tag[L]'"),
        ("beam__features", ["tag[C]"], "parser.beam: cannot read 'tag[C]'"),
        ("beam__relation_features", ["tag[C.up]"], "parser.beam: cannot read 'tag[S"),
        ("beam__features", ["tag[S0] " * 5], "more than 4 parts"),
        ("beam__agreeing", list("ABCDEFGHI"), "at most 8 features"),
        ("beam__width", 65, "parser.beam.width must be from 1 to 64"),
        ("method", "greedy", "parser.method must be one of"),
    ],
)
def test_a_faulty_setting_is_named(tmp_path, key, value, message):
    with pytest.raises(OptionError, match=re.escape(message)):
        train(tmp_path, **{key: value})


@pytest.mark.parametrize(
    "change",
    [
        {"width": 0},
        {"width": 65},
        {"bits": 27},
        {"bits": 0},
        {"lead": -1},
        {"names": []},
        {"names": ["a"] * 513},
    ],
)
def test_damaged_settings_are_refused(sections, change):
    with pytest.raises(DataError, match="damaged"):
        arcs(changed(sections, **change), "a dog")


@pytest.mark.parametrize("name", ["beam.weights", "beam.clusters"])
def test_a_short_section_is_refused(sections, name):
    with pytest.raises(DataError, match="damaged"):
        arcs(sections | {name: bytes(8)}, "a dog")
