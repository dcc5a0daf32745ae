"""Choose the vector instructions of the search. Every choice gives the same results."""

import os

from kyusu._cpu import highest_level
from kyusu.errors import OptionError

# In the order of _native.h. A processor that has one has all before it.
LEVELS = ("portable", "avx2", "avx512")


def available() -> tuple[str, ...]:
    return LEVELS[: highest_level() + 1]


def in_use() -> str:
    """Return the name that $KYUSU_SIMD gives, or else that of the fastest path."""
    name = os.environ.get("KYUSU_SIMD", "").strip().lower() or available()[-1]
    if name not in available():
        cause = "this machine cannot run it" if name in LEVELS else "there is no such path"
        raise OptionError(f"KYUSU_SIMD is {name!r}, but {cause}; use {' or '.join(available())}")
    return name


def level_in_use() -> int:
    return LEVELS.index(in_use())
