"""Find where a character lost a byte, since the characters after it then pair up wrongly.

Most wrong pairs are valid too, so the decoder stumbles late, often only at the end of the line.
The damage is put where it leaves the likeliest text.
"""

import functools
import math
import re

from kyusu.text.guessing import CHANCES
from kyusu.text.multibyte import BAD, SCHEMES, decode

# The search takes memory by the byte, so a longer run stays as the decoder read it.
MAX_RUN_BYTES = 1 << 16
_BETWEEN_RUNS = re.compile(rb"([\0-\x2f]+)")
# Costs in nats. Both kinds of damage cost more than the rarest character.
_STRAY_BYTE = 16.0
_UNASSIGNED = 14.5
_ASCII = 3.4
# The second byte of a wide character may be a letter, which then stands alone among wide ones.
_LONE_LETTER = re.compile(rb"(?<=[\x80-\xff])[@-~](?![0-~])")
_LONE_ASCII = 12.0


def decode_damaged(data: bytes, encoding: str) -> str:
    """Return what `decode` does, but with the characters around each `BAD` paired anew."""
    parts = []
    for run in _BETWEEN_RUNS.split(data):
        text = decode(run, encoding)
        parts.append(
            _likeliest(run, encoding) if BAD in text and len(run) <= MAX_RUN_BYTES else text
        )
    return "".join(parts)


def _likeliest(run: bytes, encoding: str) -> str:
    wide_at = re.compile(SCHEMES[encoding].shape).match
    # For each offset, the cheapest reading up to it: its cost, last character and its start.
    best = [(0.0, "", 0)] + [(math.inf, "", 0)] * len(run)
    for start in range(len(run)):
        so_far = best[start][0]
        wide = wide_at(run, start)
        for end in (start + 1, wide.end()) if wide else (start + 1,):
            character, cost = _reading(run[start:end], encoding)
            if _LONE_LETTER.match(run, start):
                cost = _LONE_ASCII
            if so_far + cost < best[end][0]:
                best[end] = (so_far + cost, character, start)
    characters, end = [], len(run)
    while end:
        _, character, end = best[end]
        characters.append(character)
    return "".join(reversed(characters))


@functools.lru_cache(maxsize=1 << 16)
def _reading(code: bytes, encoding: str) -> tuple[str, float]:
    character = decode(code, encoding)
    if BAD in character:
        return BAD, _STRAY_BYTE if len(code) == 1 else _UNASSIGNED
    if character.isascii():
        return character, _ASCII
    return character, -math.log(CHANCES[SCHEMES[encoding].language](character[0], ""))
