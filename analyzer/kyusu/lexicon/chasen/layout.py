"""Where the parts of a ChaSen word stand in its features and its details."""

from collections.abc import Sequence
from enum import IntEnum

from kyusu.lexicon.settings import Fields
from kyusu.lexicon.words import quote_value

UNKNOWN_LABEL = "未知語"


class Details(IntEnum):
    """A detail is left empty where the features, or the details before it, say the same."""

    TYPE_ID = 0
    FORM_ID = 1
    BASE_READING = 2
    BASE_PRONUNCIATION = 3
    # The same four with their {a/b} alternatives.
    READINGS = 4
    PRONUNCIATIONS = 5
    BASE_READINGS = 6
    BASE_PRONUNCIATIONS = 7
    INFO = 8
    POS_ID = 9  # of a token that no word list has
    PARTS = 10  # of a compound, as JSON: the surface, features and details of each


def fields_of(n_levels: int) -> Fields:
    """Return IPADIC's order: POS levels, type, form, base, reading, pronunciation."""
    return Fields(list(range(n_levels)), *range(n_levels, n_levels + 5))


def pos_row(path: Sequence[str], n_levels: int) -> str:
    """Return the features that hold a POS."""
    return ",".join(map(quote_value, [*path, *[""] * (n_levels - len(path))]))
