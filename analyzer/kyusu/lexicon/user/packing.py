"""Pack user words as a second lexicon, with the sections that only such words have."""

import dataclasses
import itertools
import unicodedata
from array import array
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from kyusu import data
from kyusu.lexicon._lexicon import Lexicon
from kyusu.lexicon._pack import pack_lexicon, pack_strings
from kyusu.lexicon.words import Words
from kyusu.model.file import ModelFile, Sections


class Part(NamedTuple):
    surface: str
    features: str


def pack_words(
    model: ModelFile,
    words: Words,
    spell: Callable[[str], str],
    sparing: Collection[int],
    parts: Mapping[int, Sequence[Part]],
) -> ModelFile:
    """Return the lexicon that `Engine` takes. `spell` gives the form in which text is looked up.

    `sparing` and `parts` name words by index. A surface all of whose words are `sparing` is not
    found where it would cut a run of letters or digits.
    """
    surfaces = list(map(spell, words.surfaces))
    maps = model.array("matrix.left_map", "H"), model.array("matrix.right_map", "H")
    sections = pack_lexicon("words", dataclasses.replace(words, surfaces=surfaces), *maps)
    marked = {surfaces[i] for i in sparing if _has_narrow_end(surfaces[i])}
    marked.difference_update(s for i, s in enumerate(surfaces) if i not in sparing)
    if marked or parts:
        order = _packed_order(sections, surfaces)
        if marked:
            sections["words.spares_runs"] = bytes(surfaces[i] in marked for i in order)
            sections["alphabets"] = _alphabets()
        if parts:
            sections |= _part_sections([parts.get(i, ()) for i in order], spell)
    return ModelFile.from_sections(sections)


def _has_narrow_end(surface: str) -> bool:
    """No spaced alphabet has wide letters, so most Japanese lists need no table of alphabets."""
    return any(unicodedata.east_asian_width(end) != "W" for end in surface[:1] + surface[-1:])


def _packed_order(sections: Sections, surfaces: list[str]) -> list[int]:
    firsts, _, _ = Lexicon(ModelFile.from_sections(sections), "words").ranges(surfaces)
    return sorted(range(len(surfaces)), key=firsts.__getitem__)


def _alphabets() -> bytearray:
    """Return the number of each code point's alphabet, or 0."""
    table = bytearray(0x10001)
    for number, (name, ranges) in enumerate(data.load("alphabets").items(), 1):
        is_member = str.isdecimal if name == "digits" else _is_letter
        for code in _code_points(ranges):
            if is_member(chr(code)):
                table[code] = number
    return table


def _is_letter(character: str) -> bool:
    return unicodedata.category(character)[0] in "LM"


def _code_points(ranges: list[list[int]]) -> Iterable[int]:
    return itertools.chain.from_iterable(range(first, last + 1) for first, last in ranges)


def _part_sections(by_word: list[Sequence[Part]], spell: Callable[[str], str]) -> Sections:
    parts = list(itertools.chain.from_iterable(by_word))
    return {
        "words.first_parts": array("I", itertools.accumulate(map(len, by_word), initial=0)),
        "parts.units": array("I", [len(spell(part.surface)) for part in parts]),
        **pack_strings("parts.features", [part.features for part in parts]),
    }
