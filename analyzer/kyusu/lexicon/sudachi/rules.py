"""Turn the rules in `dicts/data/sudachi.toml` into a model's settings and unknown words."""

import sys
import unicodedata
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from kyusu import data
from kyusu.errors import warn
from kyusu.lexicon.dictionary import Category, CharClasses, char_entry
from kyusu.lexicon.settings import Fields, Settings
from kyusu.lexicon.sudachi.formats import N_TAG_FIELDS
from kyusu.lexicon.words import Words

# A longer group is offered only from the start of its run, which keeps the time linear.
_MAX_GROUPING = 1000
_PAGE = 256  # characters that are checked at once


def settings(name: str, classes: CharClasses, is_older: bool) -> Settings:
    table = data.load("sudachi")
    if is_older:
        table = table | {key: table[key] | changes for key, changes in table["older"].items()}
    runs = {key: _as_set(names) for key, names in table["runs"].items() if key != "marks"}
    joining = table["joining"]
    numbered = {
        "numerals": _as_set(joining["numerals"]),
        "loan": list(table["categories"]).index(joining["loan"]),
    }
    return Settings(
        name,
        Fields([0, 1, 2, 3], 4, 5, lemma=6, reading=7, normalized=8),
        ties="longest",
        unknown_rule="shared runs",
        max_grouping=_MAX_GROUPING,
        rewriting=_rewriting(table["rewriting"], classes),
        default_format="sudachi",
        extras={"runs": runs, "joining": joining | numbered, "has_units": True},
    )


def char_classes() -> CharClasses:
    table = data.load("sudachi")
    listed, marks = table["categories"], _codes(table["runs"]["marks"])
    categories = [
        Category(name, own.get("invoke", False), own.get("group", False), own.get("length", 0))
        for name, own in listed.items()
    ]
    sets = np.zeros(max(marks) + 2, np.uint32)
    for number, own in enumerate(listed.values()):
        sets[_codes(own.get("chars", ()))] |= 1 << number
    sets[marks] |= _as_set(listed.keys() - table["runs"]["no_start_after"])
    kinds, kind_of = np.unique(np.maximum(sets, 1), return_inverse=True)
    members = ([i for i in range(len(listed)) if kind >> i & 1] for kind in kinds.tolist())
    entries = np.array([char_entry(categories, own[0], own) for own in members], np.uint32)
    return CharClasses(categories, entries[kind_of])


def unknown_words(n_context_ids: int, path: Path) -> Words:
    """A category that makes no words has those of the first, which are the last resort."""
    words, categories = Words(), data.load("sudachi")["categories"]
    for name, own in categories.items():
        for tag, (context, cost) in own.get("words", categories["DEFAULT"]["words"]).items():
            levels = [*tag.split(","), *"*" * N_TAG_FIELDS][:N_TAG_FIELDS]
            words.add(name, ",".join(levels), context, context, cost)
    if max(words.left_ids) >= n_context_ids:
        warn("it lacks SudachiDict's context ids, so unknown words all get id 0", path)
        words.left_ids, words.right_ids = [0] * len(words), [0] * len(words)
    return words


def _as_set(names: Iterable[str]) -> int:
    numbers = {name: number for number, name in enumerate(data.load("sudachi")["categories"])}
    return sum(1 << numbers[name] for name in names)


def _codes(ranges: Iterable[str]) -> list[int]:
    ends = ([int(end, 16) for end in text.split("-")] for text in ranges)
    return [code for pair in ends for code in range(pair[0], pair[-1] + 1)]


def _rewriting(table: dict[str, Any], classes: CharClasses) -> dict[str, Any]:
    readings = table["readings"]
    return {
        "replacements": dict(_single_forms(set(_codes(table["kept"])))) | dict(_pairs(table)),
        "long_marks": table["long_marks"],
        "brackets": readings["brackets"],
        "longest_reading": readings["longest"],
        "kanji": _ranges_of(classes, readings["after"]),
        "kana": _ranges_of(classes, readings["of"]),
    }


def _single_forms(kept: set[int]) -> Iterator[tuple[str, str]]:
    for page in np.arange(sys.maxunicode + 1, dtype=np.uint32).view(f"U{_PAGE}").tolist():
        is_plain = page == page.lower() and unicodedata.is_normalized("NFKC", page)
        for given in "" if is_plain else page:
            wanted = given.lower() if given.isupper() else given
            wanted = wanted if ord(given) in kept else unicodedata.normalize("NFKC", wanted)
            if wanted != given:
                yield given, wanted


def _pairs(table: dict[str, Any]) -> Iterator[tuple[str, str]]:
    wide = set(map(chr, _codes(table["voiced"])))
    for kana in sorted(wide) + list(map(chr, _codes(table["narrow"]))):
        base = unicodedata.normalize("NFKC", kana)
        for mark in table["voicing"] if kana in wide else table["narrow_voicing"]:
            whole = unicodedata.normalize("NFC", base + table["voicing"][mark])
            if base in wide and len(whole) == 1:
                yield kana + mark, whole


def _ranges_of(classes: CharClasses, names: list[str]) -> str:
    """Return the first and the last character of each range that has one of these categories."""
    is_in = classes.table & _as_set(names) != 0
    edges = np.flatnonzero(np.diff(is_in, prepend=False)).reshape(-1, 2) - [0, 1]
    return "".join(chr(int(code)) for code in edges.flat)
