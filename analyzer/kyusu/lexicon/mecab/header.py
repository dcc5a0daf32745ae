"""The header of a compiled MeCab dictionary file. Reading it takes no numpy."""

import struct
from pathlib import Path
from typing import NamedTuple

from kyusu.errors import DataError, OptionError

LAYOUT = struct.Struct("<10I32s")
VERSION = 102
SYSTEM, USER = 0, 1
_SIZE_MASK = 0xEF718F77


class Header(NamedTuple):
    file_size: int
    version: int
    kind: int
    n_tokens: int
    matrix_shape: tuple[int, int]  # right ids, left ids
    part_sizes: list[int]  # of the trie, the tokens and the features
    charset: str


def parse_header(data: bytes) -> Header:
    size, version, kind, n_tokens, n_right, n_left, *sizes, _, name = LAYOUT.unpack_from(data)
    charset = name.partition(b"\0")[0].decode("latin-1")
    return Header(size ^ _SIZE_MASK, version, kind, n_tokens, (n_right, n_left), sizes, charset)


def read_header(path: Path) -> Header | None:
    """Return None for a file of another kind."""
    if not path.is_file():
        return None
    try:
        with path.open("rb") as stream:
            header = parse_header(stream.read(LAYOUT.size).ljust(LAYOUT.size, b"\0"))
    except OSError as error:
        raise DataError(f"cannot read it: {error.strerror}", path) from error
    return header if header.version == VERSION else None


def codec_of(charset: str, path: Path) -> str:
    """Return Python's name for a header's charset."""
    if charset.lower() in ("utf8", "utf-8"):
        return "utf-8"
    from kyusu.text.encodings import canonical_name

    try:
        encoding = canonical_name(charset)
    except OptionError:
        encoding = ""
    if encoding not in ("utf-8", "euc_jp", "shift_jis", "cp932", "ascii"):
        raise DataError(f"its charset {charset!r} is not supported; compile from the sources", path)
    return "cp932" if encoding == "shift_jis" else encoding
