"""Models whose checksums match, but whose contents no Kyusu wrote. The fuzzer found each kind."""

import json

import pytest

import samples
from kyusu.model.file import write_model


@pytest.fixture(scope="module")
def models(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sources")
    samples.write_sources(folder)
    return samples.make_models(folder)


@pytest.fixture
def refusal(kyusu, tmp_path):
    def run(sections, *command):
        write_model(tmp_path / "odd.kyusu", sections)
        result = kyusu(*command, "-d", "odd.kyusu", stdin=samples.TEXT, status=1, cwd=tmp_path)
        assert result.stderr.startswith("kyusu: error: odd.kyusu: the model file is altered")
        assert result.stderr.count("\n") == 1
        return result.stderr

    return run


@pytest.mark.parametrize(
    ("kind", "name", "change", "cause"),
    [
        ("mecab", "classes", lambda old: 0.5, "categories"),
        ("mecab", "classes", lambda old: [*old, 1], "categories"),
        ("mecab", "classes", lambda old: [*old, {"x": 1}], "categories"),
        ("mecab", "classes", lambda old: [old[0] | {"group": "x"}, *old[1:]], "categories"),
        ("mecab", "classes", lambda old: old[:1], "categories"),
        ("mecab", "settings", lambda old: old | {"name": "\ud800"}, "not JSON"),
        ("mecab", "settings", lambda old: old | {"fields": {"pos": {}}}, "settings"),
        ("chasen", "settings", lambda old: old | {"extras": {"unknown_label": "x"}}, "settings"),
        ("chasen", "settings", lambda old: old | {"extras": {"unknown_pos": [1]}}, "settings"),
        ("crf", "settings", lambda old: old | {"unknown_lengths": [[]]}, "sizes"),
        ("sudachi", "settings", lambda old: old | {"rewriting": {"replacements": {}}}, "settings"),
        ("sudachi", "settings", lambda old: old | {"extras": {}}, "sizes"),
        ("grouped", "provenance", lambda old: [], "provenance"),
        ("parser", "screen.shape", lambda old: old | {"bits": float("nan")}, "not JSON"),
    ],
)
def test_json_of_another_shape(models, refusal, kind, name, change, cause):
    changed = json.dumps(change(json.loads(models[kind][name]))).encode()
    assert cause in refusal(models[kind] | {name: changed}, "dict", "info")


@pytest.mark.parametrize("name", ["words.ids", "unknown.ids"])
def test_a_dictionarys_own_ids_past_the_matrix(models, refusal, name):
    ids = b"\x7f" * memoryview(models["mecab"][name]).nbytes
    assert "out of range" in refusal(models["mecab"] | {name: ids}, "analyze")


def test_a_compact_section_of_a_vast_size(models, refusal):
    sizes = json.loads(models["compact"]["compact"]) | {"settings": 2**60}
    assert "too short" in refusal(
        models["compact"] | {"compact": json.dumps(sizes).encode()}, "analyze"
    )
