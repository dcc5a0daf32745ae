"""Take text in EUC-JP, Shift_JIS or Latin-1 to UTF-8 and back, so that every byte returns.

A code that has no character, or is not its character's usual one, travels as a private character
of Unicode's last two planes.
"""

import functools
import itertools
from collections.abc import Iterator

from kyusu.text._transcoder import Transcoder
from kyusu.text.multibyte import BAD, decode

_ESCAPES, _LONG_ESCAPES, _END = 0xF0000, 0x100000, 0x110000
_THREE_BYTES = b"\x8f"  # starts a character of JIS X 0212 in EUC-JP
_EUC_BYTES = range(0xA1, 0xFF)
_JIS_X_0212_ROWS = (2, 6, 7, 9, 10, 11, *range(16, 78))
_CP932_SECOND_CODES = (range(0x8790, 0x879D), range(0xED40, 0xEEFD), range(0xFA40, 0xFA5C))
_NEC_IBM_LEADS = (b"\xed", b"\xee")


def transcoder(encoding: str) -> Transcoder:
    """`encoding` is "euc_jp", "cp932" or "latin-1"."""
    if encoding == "euc_jp":
        sizes, least_trail = {0x8E: 2, 0x8F: 3, **dict.fromkeys(_EUC_BYTES, 2)}, _EUC_BYTES[0]
    else:
        leads = [*range(0x81, 0xA0), *range(0xE0, 0xFD)] if encoding == "cp932" else []
        sizes, least_trail = dict.fromkeys(leads, 2), 0x40
    return Transcoder(
        bytes(sizes.get(byte, 1) for byte in range(256)),
        least_trail,
        lambda code: _character(code, encoding).encode(),
        lambda character: _code(character.decode(errors="replace")[0], encoding),
    )


def widths(encoding: str) -> bytes:
    """Return, by code point, how many bytes a character takes."""
    plain = bytes(len(_code(chr(point), encoding)) for point in range(0x10000))
    short = b"\1" * 0x100 + b"\2" * (_LONG_ESCAPES - _ESCAPES - 0x100)
    return (plain.ljust(_ESCAPES, b"\1") + short).ljust(_END, b"\3")


def three_byte_characters() -> str:
    """Return the characters of JIS X 0212."""
    row = bytearray(b"".join(bytes([_THREE_BYTES[0], 0, cell, 0x0A]) for cell in _EUC_BYTES))
    found = []
    for number in _JIS_X_0212_ROWS:
        row[1::4] = bytes([0xA0 + number]) * len(_EUC_BYTES)
        found += decode(bytes(row), "euc_jp").split("\n")
    return "".join(found).replace(BAD, "")


def second_codes() -> Iterator[tuple[str, str]]:
    """Yield what stands for each second code of a character in Shift_JIS, and that character."""
    for point in itertools.chain(*_CP932_SECOND_CODES):
        code = point.to_bytes(2)
        character, travelling = decode(code, "cp932"), _character(code, "cp932")
        if len(character) == 1 and character not in (BAD, travelling):
            yield travelling, character


def _character(code: bytes, encoding: str) -> str:
    character = decode(code, encoding)
    if len(character) == 1 and character != BAD and _code(character, encoding) == code:
        return character
    return chr((_LONG_ESCAPES if len(code) == 3 else _ESCAPES) + int.from_bytes(code[-2:]))


def _code(character: str, encoding: str) -> bytes:
    point = ord(character)
    if point >= _LONG_ESCAPES:
        return _THREE_BYTES + (point - _LONG_ESCAPES).to_bytes(2)
    if point >= _ESCAPES:
        return (point - _ESCAPES).to_bytes(2).removeprefix(b"\0")
    code = character.encode(encoding, "ignore")
    if not code or (encoding == "cp932" and code.startswith(_NEC_IBM_LEADS)):
        return _vendors_codes(encoding).get(character, code or b"?")
    return code


@functools.cache
def _vendors_codes(encoding: str) -> dict[str, bytes]:
    """Return the codes that Python does not write. Windows takes IBM's for 髙, and not NEC's."""
    if encoding == "euc_jp":
        rows = [bytes([row]) for row in (0xAD, *range(0xF5, 0xFF))]
        rows += [_THREE_BYTES + bytes([row]) for row in (0xA2, *range(0xF3, 0xFF))]
        codes = [row + bytes([cell]) for row in rows for cell in _EUC_BYTES]
    else:
        codes = [code.to_bytes(2) for code in range(0xFA40, 0xFC4C)] * (encoding == "cp932")
    return {decode(code, encoding): code for code in reversed(codes)}
