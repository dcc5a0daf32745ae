"""Set text out for a terminal."""

import unicodedata
from collections.abc import Container, Sequence

# A wider cell pushes the rest of its own line aside, and widens no other.
_MAX_COLUMN_WIDTH = 80


def width_of(text: str) -> int:
    """Return the columns that `text` takes in a terminal."""
    return len(text) if text.isascii() else sum(map(_character_width, text))


def _character_width(character: str) -> int:
    if unicodedata.category(character) in ("Mn", "Me", "Cf"):
        return 0
    return 1 + (unicodedata.east_asian_width(character) in "WF")


def printable(text: str) -> str:
    """Spell out the characters that would act on a terminal or break XML."""
    if text.isprintable():
        return text
    return "".join(
        ascii(c)[1:-1] if unicodedata.category(c) in ("Cc", "Cs") or c in "\ufffe\uffff" else c
        for c in text
    )


def aligned(rows: Sequence[Sequence[str]], number_columns: Container[int] = ()) -> list[str]:
    """Return the lines of a table, with its numbers flush right."""
    columns = []
    for index, given in enumerate(zip(*rows, strict=True)):
        cells = [printable(cell) for cell in given]
        widths = [width_of(cell) for cell in cells]
        widest = min(max(widths), _MAX_COLUMN_WIDTH)
        pad = str.rjust if index in number_columns else str.ljust
        columns.append([pad(c, len(c) + widest - w) for c, w in zip(cells, widths, strict=True)])
    return ["  ".join(row).rstrip(" ") for row in zip(*columns, strict=True)]
