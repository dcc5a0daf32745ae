"""Where the parts of a ChaSen word stand in its features and its details."""

from collections.abc import Sequence
from enum import IntEnum

from kyusu.lexicon.settings import Fields
from kyusu.lexicon.words import join_row, quote_value, split_row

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
    # The rest are marks, set on tokens that are printed in a way of their own.
    END_OF_PATH = 11
    FIRST_ANNOTATION = 12  # and one more for each later one


def fields_of(n_levels: int) -> Fields:
    """Return IPADIC's order: POS levels, type, form, base, reading, pronunciation."""
    return Fields(list(range(n_levels)), *range(n_levels, n_levels + 5))


def pos_row(path: Sequence[str], n_levels: int) -> str:
    """Return the features that hold a POS."""
    return ",".join(map(quote_value, [*path, *[""] * (n_levels - len(path))]))


def details_row(leading: Sequence[str], pos_id: int) -> str:
    """Return the details of a token that no word list has."""
    return join_row([*leading, *[""] * (Details.POS_ID - len(leading)), str(pos_id)])


def marked_row(mark: int, details: str = "") -> str:
    return details + "," * (mark + 1 - len(split_row(details))) + "1"
