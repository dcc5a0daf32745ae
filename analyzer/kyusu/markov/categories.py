"""Character classes from a recipe, and the categories of words' characters."""

import re
import unicodedata
from collections.abc import Mapping
from typing import Any

import numpy as np

from kyusu.errors import OptionError
from kyusu.lexicon.dictionary import (
    MAX_CATEGORIES,
    PRIMARY_SHIFT,
    Category,
    CharClasses,
    char_entry,
)

# Past the ideographs of the third plane, every character is DEFAULT.
_N_CHARS = 0x32400
_RANGE = re.compile(r"([0-9A-F]{4,5})(?:-([0-9A-F]{4,5}))?")
_KEYS = {"invoke": False, "group": False, "length": 0, "chars": [], "also": []}


def make_classes(tables: Mapping[str, Mapping[str, Any]]) -> CharClasses:
    """A later category takes its characters from an earlier one; the first has all the rest."""
    if len(tables) == MAX_CATEGORIES + 1:
        # A recipe of 0.1.0 may have taken all the room, before `generic` had this one.
        tables = {name: table for name, table in tables.items() if name != "PICTURE"}
    names = list(tables)
    if len(names) > MAX_CATEGORIES:
        raise OptionError(f"a recipe can have at most {MAX_CATEGORIES} categories")
    for name, table in tables.items():
        if not (
            all(type(value) is type(_KEYS.get(key)) for key, value in table.items())
            and 0 <= table.get("length", 0) <= 15
            and all(other in names for other in table.get("also", []))
            and re.fullmatch(r"\w{1,31}", name, re.ASCII)
        ):
            raise OptionError(
                f"categories.{name} takes invoke and group (true or false), length (0 to 15), "
                "chars (a list) and also (a list of categories)"
            )
    categories = [
        Category(
            name, table.get("invoke", False), table.get("group", False), table.get("length", 0)
        )
        for name, table in tables.items()
    ]
    general = np.array(list(map(unicodedata.category, map(chr, range(_N_CHARS)))))
    entries = np.full(_N_CHARS + 1, char_entry(categories, 0, [0]), np.uint32)
    for primary, (name, table) in enumerate(tables.items()):
        members = [primary, *map(names.index, table.get("also", []))]
        for item in table.get("chars", []):
            if match := _RANGE.fullmatch(str(item)):
                chosen: Any = slice(int(match[1], 16), int(match[2] or match[1], 16) + 1)
            elif not (chosen := general == str(item)).any():
                raise OptionError(
                    f"categories.{name}.chars: {item!r} is neither a range such as 3041-3096 "
                    "nor a Unicode category such as Lu"
                )
            entries[:-1][chosen] = char_entry(categories, primary, members)
    return CharClasses(categories, entries)


def category_table(classes: CharClasses) -> str:
    """Return a table for `str.translate` that spells each character as its primary category."""
    primaries = (classes.table >> PRIMARY_SHIFT & 0x1F).astype(np.uint8).tobytes().decode()
    return primaries.ljust(0x110000, primaries[-1])
