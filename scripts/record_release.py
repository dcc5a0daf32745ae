"""Record what this version offers to programs, in `tests/stored/release-VERSION.json`.

Run it once, on the commit that is released. The tests hold every later commit to the record.
"""

import hashlib
import importlib
import inspect
import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import click

import kyusu
from kyusu.cli.main import main as program
from kyusu.output.formats import BUILT_IN
from kyusu.training.recipe import built_in_recipes, load_recipe

STORED = Path(__file__).resolve().parents[1] / "tests" / "stored"
# What the manual names, or a documented call returns, beside the package's own `__all__`.
_ALSO_PUBLIC = {
    "kyusu.evaluate": ["Scores", "analyze_corpus", "evaluate", "score"],
    "kyusu.evaluate.folds": [
        "CrossValidation",
        "LearningCurve",
        "cross_validate",
        "learning_curve",
    ],
    "kyusu.evaluate.measures": ["Confusion", "Measure", "Ratio", "SignTest"],
    "kyusu.corpus.types": ["Corpus", "Sentence", "Word"],
    "kyusu.lexicon.settings": ["Fields"],
}


def commands(command: click.Command = program, path: str = "kyusu") -> dict[str, Any]:
    """Return each command's flags and arguments, by their spelling."""
    found = {path: dict(spelled for part in command.params for spelled in _spellings(part))}
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            if subcommand := command.get_command(context, name):
                found |= commands(subcommand, f"{path} {name}")
    return found


def _spellings(parameter: click.Parameter) -> Iterator[tuple[str, dict[str, Any]]]:
    default = parameter.default
    facts = {
        "takes_value": not getattr(parameter, "is_flag", False),
        "repeats": parameter.multiple or parameter.nargs == -1,
        "required": parameter.required,
        "default": default if isinstance(default, str | int | float) else None,
        "choices": list(getattr(parameter.type, "choices", ())),
    }
    for spelling in *parameter.opts, *parameter.secondary_opts:
        yield spelling, facts


def public_names() -> dict[str, list[list[str]] | None]:
    """Return each public object and member, with its parameters if it can be called."""
    found = {}
    for module, names in {"kyusu": kyusu.__all__, **_ALSO_PUBLIC}.items():
        for name in names:
            value = getattr(importlib.import_module(module), name)
            found[f"{module}:{name}"] = _parameters(value)
            for member in _members(value) if isinstance(value, type) else ():
                found[f"{module}:{name}.{member}"] = _parameters(getattr(value, member, None))
    return found


def _members(kind: type) -> list[str]:
    own = [base for base in kind.__mro__ if base.__module__.startswith("kyusu")]
    names = {name for base in own for name in (*vars(base), *inspect.get_annotations(base))}
    return sorted(name for name in names if not name.startswith("_") or name == "__call__")


def _parameters(value: Any) -> list[list[str]] | None:
    """Return the name, kind and default of each; the default is "" if there is none."""
    try:
        parameters = inspect.signature(value).parameters.values()
    except (TypeError, ValueError):
        return None
    return [
        [p.name, p.kind.name, "" if p.default is p.empty else repr(p.default)] for p in parameters
    ]


def recipe_keys(table: Mapping[str, Any], prefix: str = "") -> Iterator[str]:
    for key, value in table.items():
        if isinstance(value, dict) and key != "categories":
            yield from recipe_keys(value, f"{prefix}{key}.")
        else:
            yield prefix + key


def digest_of(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()[:16]


def main() -> None:
    record = {
        "commands": commands(),
        "names": public_names(),
        "formats": BUILT_IN,
        "recipes": built_in_recipes(),
        "recipe_keys": list(recipe_keys(load_recipe("generic"))),
        "files": {
            path.relative_to(STORED).as_posix(): digest_of(path)
            for path in sorted(STORED.glob("format-*/*"))
        },
    }
    with (STORED / f"release-{kyusu.__version__}.json").open("x", encoding="utf-8") as stream:
        stream.write(f"{json.dumps(record, indent=1, ensure_ascii=False)}\n")


if __name__ == "__main__":
    main()
