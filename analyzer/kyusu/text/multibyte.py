"""Decode the East Asian encodings as files have them: with vendors' characters, and with damage."""

import codecs
import functools
import re
from collections.abc import Callable
from typing import NamedTuple

# Stands in decoded text for bytes that had no character. It encodes to the byte 0xFF.
BAD = "\udcff"
# The error handler that puts it there.
MARK = "kyusu-mark"
# Python has no codec for these two. Its EUC-JP is registered under their names, for code that
# only tests whether bytes fit an encoding.
EUCJP_MS = "kyusu_eucjp_ms"
CP51932 = "kyusu_cp51932"
codecs.register(lambda name: codecs.lookup("euc_jp") if name in (EUCJP_MS, CP51932) else None)

# The same six codes of JIS X 0208, as the standard reads them and as Windows does.
_STANDARD, _WINDOWS = "\u301c\u2016\u2212\xa2\xa3\xac", "\uff5e\u2225\uff0d\uffe0\uffe1\uffe2"
_TO_WINDOWS = dict(zip(_STANDARD, _WINDOWS, strict=True))
# Python's CP932 reads these from bytes that stand for nothing.
_UNASSIGNED = dict.fromkeys("\x80\uf8f0\uf8f1\uf8f2\uf8f3", BAD)

_CELLS = 94  # in a row of JIS X 0208 or 0212
_NEC_ROW, _NEC_IBM_ROWS, _USER_ROWS = 13, range(89, 93), range(85, 95)
_PRIVATE_USE = 0xE000
# Where eucJP-ms starts to put IBM's characters in the plane of JIS X 0212: row 83, cell 83.
_IBM_START = 82 * _CELLS + 82


def _strictly(code: bytes, codec: str) -> str:
    try:
        return code.decode(codec)
    except UnicodeDecodeError:
        return ""


def _windows_character(row: int, cell: int) -> str:
    """Return what CP932 has at a place of JIS X 0208, whose rows it takes two to a lead byte."""
    lead, trail = divmod((row - 1) * _CELLS + cell - 1, 2 * _CELLS)
    code = [lead + (0x81 if lead < 0x1F else 0xC1), trail + (0x40 if trail < 0x3F else 0x41)]
    return _strictly(bytes(code), "cp932")


@functools.cache
def _ibm_characters() -> str:
    """Return those of IBM's additions to CP932 that eucJP-ms adds to JIS X 0212, in its order."""
    places = [(row, cell) for row in range(115, 120) for cell in range(1, _CELLS + 1)]
    added = "".join(_windows_character(*place) for place in places)
    kanji = [c for c in added if c >= "一" and c.isalpha() and not c.encode("euc_jp", "ignore")]
    return "".join([added[:20], "＇＂㈱№℡", *kanji])


def _eucjp_ms_extra(code: bytes) -> str:
    if code[0] == 0x8E:
        return ""
    is_second_plane, row, cell = len(code) == 3, code[-2] - 0xA0, code[-1] - 0xA0
    if row in _USER_ROWS:
        n_rows = _USER_ROWS.index(row) + is_second_plane * len(_USER_ROWS)
        return chr(_PRIVATE_USE + n_rows * _CELLS + cell - 1)
    if is_second_plane:
        index = (row - 1) * _CELLS + cell - 1 - _IBM_START
        return _ibm_characters()[index] if index >= 0 else ""
    return _windows_character(row, cell) if row == _NEC_ROW else ""


def _euc_jp_extra(code: bytes) -> str:
    """CP51932 has kanji such as 髙 in rows that eucJP-ms leaves to users. Kanji are likelier."""
    if code[0] - 0xA0 in _NEC_IBM_ROWS:
        return _windows_character(code[0] - 0xA0, code[1] - 0xA0)
    return _eucjp_ms_extra(code)


def _iso2022_jp_extra(code: bytes) -> str:
    row, cell = code[0] - 0x20, code[1] - 0x20
    return _windows_character(row, cell) if row == _NEC_ROW or row in _NEC_IBM_ROWS else ""


def _from(codec: str) -> Callable[[bytes], str]:
    return functools.partial(_strictly, codec=codec)


class Scheme(NamedTuple):
    codec: str
    language: str
    shape: bytes  # a pattern for the characters of more than one byte, assigned or not
    extra: Callable[[bytes], str] = lambda _: ""  # reads those that `codec` lacks
    changes: tuple[tuple[str, str], ...] = ()  # what `codec` reads, and what is right


_SHIFT_JIS = rb"[\x81-\x9f\xe0-\xfc][\x40-\x7e\x80-\xfc]"
_EUC_JP = rb"\x8f?[\xa1-\xfe]{2}|\x8e[\xa1-\xfe]"
_GB = rb"[\x81-\xfe](?:[0-9][\x81-\xfe][0-9]|[\x40-\x7e\x80-\xfe])"
_BIG5 = rb"[\x81-\xfe][\x40-\x7e\xa1-\xfe]"
_KOREAN = rb"[\x81-\xfe][A-Za-z\x81-\xfe]"
_SEVEN_BITS = rb"[!-~]{2}"

# In all of these a byte below 0x30 is a character, so each line can be decoded alone.
SCHEMES = {
    "cp932": Scheme("cp932", "ja", _SHIFT_JIS, changes=(*_UNASSIGNED.items(),)),
    "shift_jis": Scheme(
        "cp932",
        "ja",
        _SHIFT_JIS,
        changes=(*_UNASSIGNED.items(), *zip(_WINDOWS, _STANDARD, strict=True)),
    ),
    "euc_jp": Scheme("euc_jp", "ja", _EUC_JP, _euc_jp_extra),
    CP51932: Scheme("euc_jp", "ja", _EUC_JP, _euc_jp_extra, (*_TO_WINDOWS.items(),)),
    EUCJP_MS: Scheme(
        "euc_jp", "ja", _EUC_JP, _eucjp_ms_extra, (*_TO_WINDOWS.items(), ("\xa6", "\uffe4"))
    ),
    **{name: Scheme(name, "ja", _SHIFT_JIS) for name in ("shift_jis_2004", "shift_jisx0213")},
    **{name: Scheme(name, "ja", _EUC_JP) for name in ("euc_jis_2004", "euc_jisx0213")},
    **{name: Scheme(name, "zh", _GB, _from("gb18030")) for name in ("gb2312", "gbk", "gb18030")},
    **{name: Scheme(name, "tw", _BIG5, _from("cp950")) for name in ("big5", "cp950", "big5hkscs")},
    **{name: Scheme(name, "ko", _KOREAN, _from("cp949")) for name in ("euc_kr", "cp949")},
    "johab": Scheme("johab", "ko", rb"[\x84-\xf9][\x31-\x7e\x81-\xfe]"),
}


def decode(data: bytes, encoding: str) -> str:
    """Decode all of `data`, in any encoding, with one `BAD` for each character that is not one."""
    if (scheme := SCHEMES.get(encoding)) is None:
        return data.decode(encoding, MARK)
    # Python turns the tilde of JIS X 0212 into the ASCII one; iconv does not.
    parts = data.split(b"\x8f\xa2\xb7") if scheme.codec == "euc_jp" else [data]
    text = "\uff5e".join([part.decode(scheme.codec, f"{MARK}-{encoding}") for part in parts])
    for read, right in scheme.changes:
        text = text.replace(read, right)
    return text


def _mend(shape: bytes, extra: Callable[[bytes], str], error: UnicodeError) -> tuple[str, int]:
    """Python would skip only the first byte, and take the second for the start of a character."""
    assert isinstance(error, UnicodeDecodeError)
    if code := re.compile(shape).match(error.object, error.start):
        return extra(code[0]) or BAD, code.end()
    return BAD, error.start + 1


def _mark(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    if error.encoding.startswith("iso2022") and error.object[error.start] != 0x1B:
        # Half a character must not take the escape or the line end after it along.
        is_japanese = error.encoding == "iso2022_jp_ext"
        return _mend(_SEVEN_BITS, _iso2022_jp_extra if is_japanese else lambda _: "", error)
    if error.encoding == "hz" and error.object[error.start] != ord("~"):
        return _mend(rb"[!-~][!-}]", lambda _: "", error)
    return BAD, error.end


codecs.register_error(MARK, _mark)
for _name, _scheme in SCHEMES.items():
    codecs.register_error(f"{MARK}-{_name}", functools.partial(_mend, _scheme.shape, _scheme.extra))
