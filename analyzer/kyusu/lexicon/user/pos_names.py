"""The classes of words in `dicts/data/pos_names.toml`, found by any of their names."""

import functools
import re
import unicodedata
from typing import Any, NamedTuple

from kyusu import data
from kyusu.lexicon.user.kana import to_katakana

_LEVEL_SEPARATOR = re.compile(r"[-,/\s]+")
_SHORTEST_SUFFIX = 2

Levels = tuple[str, ...]


class WordClass(NamedTuple):
    lineage: tuple[str, ...]  # its name, and then those of the wider classes
    tags: tuple[str, ...]  # those of the wider classes included
    conjugates: bool
    ending: str
    family: str  # of conjugation types


def knowledge() -> dict[str, Any]:
    return data.load("pos_names")


def levels_of(name: str) -> Levels:
    """Split a POS whose levels are joined by hyphens, commas, slashes or spaces."""
    levels = tuple(level for level in _LEVEL_SEPARATOR.split(name) if level not in ("", "*"))
    return levels or ((name,) if name.strip(" *,") or name == "," else ())


def folded(name: str) -> str:
    return to_katakana(unicodedata.normalize("NFKC", name)).casefold()


@functools.lru_cache(4096)
def class_named(name: str) -> WordClass | None:
    return _classes().get(levels_of(folded(name)))


def class_above(levels: Levels) -> WordClass | None:
    """Return the class of a POS, or else of as many of its upper levels as have one."""
    found = (class_named("-".join(levels[:end])) for end in range(len(levels), 0, -1))
    return next(filter(None, found), None)


def class_of_label(label: str) -> WordClass | None:
    """Return the class that ends a label of the user's own making, as in カスタム名詞."""
    starts = range(1, 0 if label.isascii() else len(label) - _SHORTEST_SUFFIX + 1)
    return next(filter(None, (class_named(label[start:]) for start in starts[-16:])), None)


def family_of(conjugation_type: str) -> str:
    families: dict[str, list[str]] = knowledge()["types"]
    found = (name for name, marks in families.items() if any(m in conjugation_type for m in marks))
    return next(found, "")


@functools.cache
def _classes() -> dict[Levels, WordClass]:
    tables = knowledge()["classes"]
    named = {}
    for name, table in tables.items():
        lineage = [name]
        while wider := tables[lineage[-1]].get("like"):
            lineage.append(wider)
        word_class = WordClass(
            tuple(lineage),
            tuple(tag for key in lineage for tag in tables[key].get("tags", ())),
            tables[lineage[-1]].get("conjugates", False),
            table.get("ending", ""),
            table.get("type", ""),
        )
        for text in [*table.get("tags", ()), *table["names"]]:
            named[levels_of(folded(text))] = word_class
    return named
