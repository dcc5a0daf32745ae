"""The names of encodings, and a decoder for each."""

import codecs
import re
from collections.abc import Callable

from kyusu.errors import OptionError
from kyusu.text.multibyte import BAD, CP51932, EUCJP_MS, MARK, SCHEMES, decode

__all__ = ["BAD", "canonical_name", "decoder"]

# Names from iconv, Java, PHP, .NET and the web that Python lacks, without their punctuation.
_ALIASES = {
    alias: name
    for name, aliases in {
        "cp932": "windows31j cswindows31j windows932 sjiswin sjisopen sjisms ms932 cp943",
        "shift_jis": "sjis shiftjis",
        "euc_jp": "euc eucjp cseucpkdfmtjapanese",
        EUCJP_MS: "eucjpms eucjpwin eucjpopen kyusueucjpms",
        CP51932: "cp51932 51932 ms51932 windows51932 kyusucp51932",
        "iso2022_jp": "jis cp50220 cp50221 windows50220 windows50221 iso2022jpms",
        "gbk": "gbk windows936",
        "cp950": "windows950",
        "cp949": "windows949",
        "cp874": "windows874 ms874",
        "utf-8": "utf8bom utf8n utf8mb4",
    }.items()
    for alias in aliases.split()
}
# Python's codec for the first, and the one that reads all that files under that name hold.
_WIDER = {"utf-8-sig": "utf-8", "iso2022_jp": "iso2022_jp_ext", "iso2022_jp_1": "iso2022_jp_ext"}
# No line that may be analyzed is this long in any encoding, so there is no need to see its end.
_MAX_HELD_BYTES = 128 << 20


def canonical_name(encoding: str) -> str:
    bare = re.sub(r"^x-|[-_ ]", "", encoding.lower())
    name = _ALIASES.get(bare, encoding)
    if name in SCHEMES:
        return name
    try:
        name = codecs.lookup(name).name
        "".encode(name)
        b"a".decode(name, MARK)
    except (LookupError, ValueError):
        raise OptionError(f"unknown encoding {encoding!r}; try utf-8, cp932 or euc-jp") from None
    return _WIDER.get(name, name)


def decoder(encoding: str) -> Callable[[bytes, bool], str]:
    """Return an incremental `decode(data, final)` that puts `BAD` for bad bytes."""
    if encoding in SCHEMES:
        return _LineDecoder(encoding).decode
    return codecs.getincrementaldecoder(encoding)(MARK).decode


class _LineDecoder:
    """Decodes whole lines, so that damage reads the same wherever the chunks end."""

    def __init__(self, encoding: str) -> None:
        self._encoding = encoding
        self._held = bytearray()

    def decode(self, data: bytes, final: bool) -> str:
        end = max(data.rfind(b"\n"), data.rfind(b"\r")) + 1
        if final or len(self._held) > _MAX_HELD_BYTES:
            end = len(data)
        elif not end:
            self._held += data
            return ""
        lines, self._held = b"".join([self._held, data[:end]]), bytearray(data[end:])
        text = decode(lines, self._encoding)
        if BAD not in text:
            return text
        from kyusu.text.realigning import decode_damaged

        return decode_damaged(lines, self._encoding)
