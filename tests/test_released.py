"""What each release offered to programs, as `record_release.py` saw it, is still offered."""

import json

import pytest

import record_release
from kyusu.output.formats import BUILT_IN
from kyusu.training.recipe import built_in_recipes, load_recipe

POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


@pytest.fixture(params=sorted(record_release.STORED.glob("release-*.json")), ids=lambda p: p.stem)
def release(request):
    return json.loads(request.param.read_text("utf-8"))


def test_every_flag_is_taken_as_it_was(release):
    today = record_release.commands()
    for command, flags in release["commands"].items():
        for flag, then in flags.items():
            now = today[command][flag]
            where = f"{command} {flag}"
            assert (now["takes_value"], now["default"]) == (then["takes_value"], then["default"]), (
                where
            )
            assert now["repeats"] >= then["repeats"], where
            assert now["required"] <= then["required"], where
            assert not now["choices"] or set(now["choices"]) >= set(then["choices"]) != set(), where
        assert not any(today[command][flag]["required"] for flag in today[command].keys() - flags)


def test_every_call_is_taken_as_it_was(release):
    today = record_release.public_names()
    for name, then in release["names"].items():
        now = today[name]
        if then is not None:
            positional = [parameter for parameter in then if parameter[1] in POSITIONAL]
            assert now[: len(positional)] == positional, name
            assert all(parameter in now for parameter in then), name
            added = [parameter for parameter in now if parameter not in then]
            assert all(default or kind.startswith("VAR") for _, kind, default in added), name


def test_every_format_recipe_and_key_is_still_there(release):
    assert set(release["formats"]) <= set(BUILT_IN)
    assert set(release["recipes"]) <= set(built_in_recipes())
    assert set(release["recipe_keys"]) <= set(record_release.recipe_keys(load_recipe("generic")))


def test_no_stored_file_was_recorded_again(release):
    stored = record_release.STORED
    today = {name: record_release.digest_of(stored / name) for name in release["files"]}
    assert today == release["files"] != {}
