"""Find the edit that makes one word of another, and pack edits for `_edits.pyx`."""

from typing import NamedTuple

from kyusu.classify._edits import lowered
from kyusu.classify.choices import pack_rows
from kyusu.model.file import Sections


class Edit(NamedTuple):
    old_start: str = ""
    new_start: str = ""
    old_end: str = ""
    new_end: str = ""


NO_CHANGE = Edit()
# One letter in the middle of two words is more likely chance than a stem.
_LEAST_STEM = 2


def find_edit(word: str, result: str) -> Edit:
    """Keep the longest stretch that the two share, whatever its case; of equals, the first."""
    word, result = lowered(word), lowered(result)
    if word == result:
        return NO_CHANGE
    for length in range(min(len(word), len(result)), 0, -1):
        for start in range(len(word) - length + 1):
            at = result.find(word[start : start + length])
            if at >= 0 and (length >= _LEAST_STEM or start == at == 0):
                return Edit(
                    word[:start], result[:at], word[start + length :], result[at + length :]
                )
    return Edit(old_end=word, new_end=result)


def pack_edits(name: str, edits: list[Edit]) -> Sections:
    return pack_rows(name, [list(map(ord, piece)) for edit in edits for piece in edit])
