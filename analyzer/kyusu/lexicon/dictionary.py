"""A dictionary in memory: what every reader and trainer makes, and what `build` compiles."""

import functools
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from kyusu.errors import DataError, StrPath
from kyusu.lexicon.settings import Settings
from kyusu.lexicon.words import Words

# Context ids are stored in 16 bits.
MAX_CONTEXT_IDS = 65_535
MAX_MATRIX_CELLS = 1 << 30
MAX_CATEGORIES = 18
# The matrix cell of a connection that is ruled out, where `Connections.has_forbidden` is set.
FORBIDDEN = 32_767

# The parts of a character's entry in `CharClasses.table`. Below them lies its set of categories.
PRIMARY_SHIFT = 18
LENGTH_SHIFT = 26
GROUP_SHIFT = 30
INVOKE_SHIFT = 31


@dataclass
class Category:
    """A kind of character, with MeCab's three switches for unknown words."""

    name: str
    invoke: bool = False  # make unknown words even where a dictionary word starts
    group: bool = False  # make one from the whole run of compatible characters
    length: int = 0  # make those of 1 to `length` characters; at most 15


@dataclass
class CharClasses:
    """The categories of each character.

    `table` is indexed by code point, and its last entry stands for all higher ones. White space is
    whatever shares a category with U+0020.
    """

    categories: list[Category]
    table: NDArray[np.uint32]

    @functools.cached_property
    def is_sign(self) -> list[bool]:
        """For each category, whether most of its characters are neither letters nor digits."""
        primaries = self.table[:-1] >> PRIMARY_SHIFT & 0x1F
        is_letter = np.char.isalnum(np.arange(len(primaries), dtype=np.uint32).view("U1"))
        n_letters = np.bincount(primaries, is_letter, len(self.categories))
        return [*map(bool, 2 * n_letters < np.bincount(primaries, minlength=len(n_letters)))]


def char_entry(categories: list[Category], primary: int, members: list[int]) -> int:
    """Return the `CharClasses.table` entry of a character that belongs to `members`."""
    category = categories[primary]
    return (
        sum(1 << member for member in set(members))
        | primary << PRIMARY_SHIFT
        | category.length << LENGTH_SHIFT
        | category.group << GROUP_SHIFT
        | category.invoke << INVOKE_SHIFT
    )


@dataclass
class Connections:
    """The automaton: state x left id -> cost, next state.

    A state is a right id, and a sentence starts in state 0 and ends on left id 0. After a word the
    state is that word's right id, unless its left id is a key of `branches`: then it is
    `branches[left_id][state before the word]`. That is how a trigram is remembered.
    """

    costs: NDArray[np.int16]  # [right id, left id]
    branches: dict[int, NDArray[np.uint16]] = field(default_factory=dict)
    has_forbidden: bool = False


def check_matrix_size(
    n_right_ids: int, n_left_ids: int, path: StrPath | None = None, line: int | None = None
) -> None:
    sizes = n_right_ids, n_left_ids
    if (
        min(sizes) < 1
        or max(sizes) > MAX_CONTEXT_IDS
        or n_right_ids * n_left_ids > MAX_MATRIX_CELLS
    ):
        raise DataError(
            f"a matrix of {n_right_ids:,} x {n_left_ids:,} is outside the limits of "
            f"1 to {MAX_CONTEXT_IDS:,} ids a side and {MAX_MATRIX_CELLS:,} cells",
            path,
            line,
        )


@dataclass
class Dictionary:
    words: Words
    # The entries of unknown words. Each surface is a category's name; every category has one.
    unknown: Words
    classes: CharClasses
    connections: Connections
    settings: Settings
    # A trained model's further word lists, by section name. See lattice/_tables.pxd.
    extras: dict[str, Words] = field(default_factory=dict)
