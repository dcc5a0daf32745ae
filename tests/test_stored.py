"""Files of each format version, as `make stored` recorded them, are still read."""

import json
import lzma
import shutil
import tomllib
from pathlib import Path

import pytest

import samples
from kyusu.batch.state import STATE_FORMAT
from kyusu.model.file import FORMAT_VERSION, ModelFile
from kyusu.training.recipe import RECIPE_FORMAT

STORED = Path(__file__).parent / "stored"
NEWEST = STORED / f"format-{FORMAT_VERSION}"


def stored(name):
    paths = sorted(STORED.glob(f"format-*/{name}"))
    return pytest.mark.parametrize("path", paths, ids=lambda p: f"{p.parent.name}/{p.name}")


def contains(table, part):
    if not isinstance(part, dict):
        return table == part
    return all(contains(table[key], value) for key, value in part.items())


def test_every_kind_is_stored_at_todays_formats():
    kinds = {path.name.removesuffix(".kyusu.xz") for path in NEWEST.glob("*.kyusu.xz")}
    assert kinds == {"mecab", "chasen", "sudachi", "compact", *samples.TRAINED}
    assert json.loads((NEWEST / "state.json").read_text())["format"] == STATE_FORMAT
    assert tomllib.loads((NEWEST / "recipe.toml").read_text("utf-8"))["format"] == RECIPE_FORMAT


@stored("*.kyusu.xz")
def test_a_model_gives_its_recorded_output(kyusu, tmp_path, path):
    model = tmp_path / path.stem
    model.write_bytes(lzma.decompress(path.read_bytes()))
    output = "".join(
        kyusu("analyze", "-d", model, path.with_name("input.txt"), *options).stdout
        for options in json.loads(path.with_name("options.json").read_text())
    )
    assert output == path.with_name(f"{model.stem}.out").read_text("utf-8")


@stored("recipe.toml")
def test_a_recipe_trains_with_its_settings(kyusu, tmp_path, path):
    (tmp_path / "train.conllu").write_text(samples.treebank(), "utf-8")
    kyusu("train", "train.conllu", "--recipe", path, "-o", "model.kyusu", cwd=tmp_path)
    written = tomllib.loads(path.read_text("utf-8"))
    del written["extends"], written["format"]
    used = ModelFile.open(tmp_path / "model.kyusu").json("provenance")["recipe"]
    assert contains(used, written)


@stored("state.json")
def test_a_state_keeps_its_records(kyusu, tmp_path, path):
    state = tmp_path / "out" / ".kyusu" / "state.json"
    state.parent.mkdir(parents=True)
    shutil.copy(path, state)
    (tmp_path / "other.txt").write_text("猫\n", "utf-8")
    result = kyusu("annotate", "other.txt", "-o", "out", cwd=tmp_path)
    assert "damaged" not in result.stderr
    records = json.loads(state.read_text())["outputs"]
    del records["other.txt.mecab"]
    assert records == json.loads(path.read_text())["outputs"] != {}
