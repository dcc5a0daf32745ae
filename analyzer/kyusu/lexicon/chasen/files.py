"""Decode the source files of one dictionary."""

import codecs
from collections.abc import Iterable
from pathlib import Path

from kyusu.lexicon.decoding import SOURCES
from kyusu.text.reading import choose_encoding, read_text
from kyusu.text.streams import open_raw

_HEAD_BYTES = 1 << 18


def legacy_encoding(files: Iterable[Path]) -> str | None:
    """Guess one encoding for the files that are not Unicode: a small one alone says too little."""
    heads = {file: head for file in files if (head := _legacy_head(file))}
    if not heads:
        return None
    lines = [line for head in heads.values() for line in _whole_lines(head)]
    sample = b"".join(line + b"\n" for line in dict.fromkeys(lines) if not line.isascii())
    return choose_encoding(sample, str(next(iter(heads))), SOURCES)


def read_source_file(file: Path, legacy: str | None) -> str:
    """Read a file as Unicode if it is, and else in the encoding `legacy`."""
    return read_text(
        file, SOURCES._replace(encoding=legacy if _legacy_head(file) else None, announce=False)
    )


def _whole_lines(head: bytes) -> list[bytes]:
    """The last line of a file's start may end inside a character."""
    lines = head.splitlines()
    return lines[:-1] if len(head) == _HEAD_BYTES and len(lines) > 1 else lines


def _legacy_head(file: Path) -> bytes:
    """Return the start of a file, or nothing if that is UTF-8 or UTF-16."""
    with open_raw(file) as stream:
        head = stream.read(_HEAD_BYTES)
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return b"" if b"\0" in head else head
    return b""
