"""Recipes: TOML files of training settings, each laid over dicts/generic.toml."""

import copy
import difflib
import itertools
import json
import os
import re
import tomllib
from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from kyusu.corpus.types import Corpus, tag_indexes
from kyusu.data import FOLDER
from kyusu.errors import DataError, OptionError, StrPath
from kyusu.markov.categories import category_table, make_classes
from kyusu.markov.grouping import Pattern
from kyusu.text.reading import Decoding, read_text
from kyusu.training.keys import checked_value

RECIPE_FORMAT = 1
Recipe = dict[str, Any]

_MAX_EXTENDS = 8
_RULE_KEYS = (
    "lexicalize",
    "current",
    "preceding",
    "trigram_preceding",
    "second_preceding",
    "trigrams",
)


def built_in_recipes() -> list[str]:
    return sorted(path.stem for path in FOLDER.glob("*.toml"))


def load_recipe(
    name: StrPath, settings: Mapping[str, Any] | None = None, corpus: Corpus | None = None
) -> Recipe:
    """Return a built-in recipe or a file's, whole, with `settings` (by dotted key) laid over it.

    Its `treebank` holds only for a `corpus` that is tagged CoNLL-U.
    """
    recipe = _load(name, 0)
    _lay_over(recipe, nested_settings(settings or {}))
    recipe["treebank"] &= bool(corpus and corpus.format == "conllu") and not recipe["ignore_tags"]
    for case in recipe.pop("cases"):
        if _flat(recipe).get(case["when"]) == case["is"]:
            _merge(recipe, case["then"], "")
    _check_rules(recipe)
    markov = recipe["markov"]
    if (markov["method"], markov["segmenter"]) != ("grouped", "lattice"):
        if (settings or {}).get("markov.estimator") == "crf":
            raise OptionError("--estimator crf goes with --markov grouped, and with no baseline")
        markov["estimator"] = "counts"
    return recipe


def nested_settings(settings: Mapping[str, Any]) -> Recipe:
    nested: Recipe = {}
    for key, value in settings.items():
        *tables, last = key.split(".")
        table = nested
        for name in tables:
            if not isinstance(table := table.setdefault(name, {}), dict):
                raise OptionError(f"{key} is not a setting")
        table[last] = value
    return nested


def recipe_text(recipe: Recipe) -> str:
    """Return TOML in which each rule of the Markov model has a line of its own."""
    import tomli_w

    rest = {key: value for key, value in recipe.items() if key != "markov"}
    lines = [tomli_w.dumps(rest), "[markov]"]
    for key, value in recipe["markov"].items():
        if isinstance(value, list) and value:
            lines += [f"{key} = [", *(f"    {_inline(rule)}," for rule in value), "]"]
        else:
            lines.append(f"{key} = {_inline(value)}")
    return "\n".join([*lines, ""])


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{key} = {_inline(item)}' for key, item in value.items())} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def _flat(table: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in table.items():
        flat |= (
            _flat(value, f"{prefix}{key}.") if isinstance(value, dict) else {prefix + key: value}
        )
    return flat


def _lay_over(recipe: Recipe, changes: Recipe) -> None:
    """Merge `changes` in. What they set outright, the cases that came before no longer set."""
    changes = dict(changes)
    added, fixed = changes.pop("cases", []), _flat(changes)
    if not isinstance(added, list) or not all(
        isinstance(case, dict)
        and case.keys() == {"when", "is", "then"}
        and isinstance(case["then"], dict)
        and str(case["when"]) in _flat(recipe)
        for case in added
    ):
        raise OptionError("cases must list tables with `when` (a key), `is` and `then` (a table)")
    _merge(recipe, changes, "")
    for case in added:
        _merge(copy.deepcopy(recipe), case["then"], "")
    for case in recipe["cases"]:
        case["then"] = nested_settings(
            {k: v for k, v in _flat(case["then"]).items() if k not in fixed}
        )
    recipe["cases"] += added


def _load(name: StrPath, depth: int) -> Recipe:
    path = FOLDER / f"{name}.toml" if str(name) in built_in_recipes() else Path(name)
    if not path.exists() and not path.suffix:
        raise OptionError(
            f"no recipe {name}; give a file or one of {', '.join(built_in_recipes())}"
        )
    text = read_text(path, Decoding(remedy="save it as UTF-8"))
    try:
        own = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        line = re.search(r"at line (\d+)", str(error))
        raise DataError(f"not valid TOML: {error}", path, int(line[1]) if line else None) from None
    if path == FOLDER / "generic.toml":
        return own
    if own.get("format", RECIPE_FORMAT) != RECIPE_FORMAT:
        raise DataError(f"the recipe has format {own['format']}, which needs a newer Kyusu", path)
    if depth == _MAX_EXTENDS:
        raise DataError(
            f"the recipes extend each other in a circle, or more than {_MAX_EXTENDS} deep", path
        )
    base = str(own.pop("extends", "generic"))
    if base not in built_in_recipes() and not os.path.isfile(path.parent / base):  # noqa: PTH113
        raise DataError(
            f"extends names {base!r}; give a file or one of {', '.join(built_in_recipes())}",
            path,
            _line_of(text, "extends"),
        )
    recipe = _load(base if base in built_in_recipes() else path.parent / base, depth + 1)
    try:
        _lay_over(recipe, {"name": path.stem, **own})
        _check_rules(recipe)
    except OptionError as error:
        raise DataError(str(error), path, _line_of(text, str(error))) from None
    return recipe


def _line_of(text: str, message: str) -> int | None:
    """Find the line that sets the dotted key with which a message starts."""
    *tables, key = message.split()[0].rstrip(":").split(".")
    start = max(text.find(f"[{'.'.join(tables)}]"), 0)
    match = re.compile(rf"^[ \t]*\[*(\w+\.)*{re.escape(key)}\b", re.MULTILINE).search(text, start)
    return text.count("\n", 0, match.start()) + 1 if match else None


def _merge(base: Recipe, changes: Mapping[str, Any], prefix: str) -> None:
    for key, value in changes.items():
        path = prefix + key
        if prefix == "categories." and isinstance(value, dict):
            base[key] = {**base.get(key, {}), **value}
        elif key not in base:
            close = difflib.get_close_matches(key, base, 1)
            known = ", ".join(base)
            hint = f"did you mean {prefix}{close[0]}?" if close else f"here there are {known}"
            raise OptionError(f"{path} is not a setting; {hint}")
        elif isinstance(base[key], dict) and isinstance(value, Mapping):
            _merge(base[key], value, f"{path}.")
        else:
            base[key] = checked_value(path, copy.deepcopy(value), base[key])


def _check_rules(recipe: Recipe) -> None:
    markov = recipe["markov"]
    if not all(isinstance(pair, list) and len(pair) == 2 for pair in markov["trigrams"]):
        raise OptionError("markov.trigrams must list pairs of patterns")
    for key in _RULE_KEYS:
        for rule in rules_of(recipe, key):
            try:
                Pattern(rule)
            except OptionError as error:
                raise OptionError(f"markov.{key}: {error}") from None


def rules_of(recipe: Recipe, *keys: str) -> Iterator[Any]:
    """Yield the patterns under some keys of `markov`, or under all."""
    for key in keys or _RULE_KEYS:
        rules = recipe["markov"][key]
        yield from itertools.chain(*rules) if key == "trigrams" else rules


def suitable_recipe(corpus: Corpus) -> str:
    """Return the built-in recipe whose `suits` table the corpus meets, or "generic"."""
    classes = make_classes(load_recipe("generic")["categories"])
    sample = corpus.sentences[:: len(corpus.sentences) // 500 + 1]
    shapes = Counter("".join(s.text for s in sample).translate(category_table(classes)))
    shares = {classes.categories[ord(key)].name: n / shapes.total() for key, n in shapes.items()}
    indexes = tag_indexes(corpus.fields)
    tags = {word.features[i] for s in sample for word in s.words for i in indexes}
    for name in built_in_recipes():
        suits = load_recipe(name)["suits"]
        if shares.get(suits["category"], 0) > suits["share"] and tags.issuperset(suits["tags"]):
            return name
    return "generic"
