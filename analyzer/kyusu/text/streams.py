"""Bytes from files and pipes, unpacked if they are compressed."""

import contextlib
import io
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from kyusu.errors import DataError, StrPath

# Small enough that a block's output stays in the processor's cache.
CHUNK_BYTES = 1 << 16
STDIN = "-"
_MAGICS = {
    b"\x1f\x8b\x08": "gz",
    b"\xfd7zXZ\x00": "xz",
    b"\x28\xb5\x2f\xfd": "zst",
    **{b"BZh%d1AY&SY" % level: "bz2" for level in range(1, 10)},
}
COMPRESSIONS = tuple(dict.fromkeys(_MAGICS.values()))


def display_name(path: StrPath) -> str:
    return "<stdin>" if path == STDIN else str(path)


def open_raw(path: StrPath) -> IO[bytes]:
    """Open without a buffer: a read then returns what has arrived and does not wait for more."""
    try:
        if path == STDIN:
            return io.FileIO(sys.stdin.fileno() if sys.stdin else 0, closefd=False)
        return Path(path).open("rb", buffering=0)
    except OSError as error:
        raise DataError(f"cannot read it: {error.strerror}", display_name(path)) from error


def compression_of(head: bytes) -> str | None:
    return next((name for magic, name in _MAGICS.items() if head.startswith(magic)), None)


def read_chunks(stream: IO[bytes], name: str) -> Iterator[bytes]:
    """Yield the contents of `stream`. Compression is told from the first bytes, not the name."""
    head = stream.read(CHUNK_BYTES)
    while head and any(len(head) < len(magic) and magic.startswith(head) for magic in _MAGICS):
        if not (more := stream.read(CHUNK_BYTES)):
            break
        head += more
    compression = compression_of(head)
    if compression is None:
        while head:
            yield head
            head = stream.read(CHUNK_BYTES)
        return
    try:
        with compressed(_Rewound(head, stream), compression, "rb") as unpacked:
            while chunk := unpacked.read1(CHUNK_BYTES):
                yield chunk
    except MemoryError:
        raise
    except Exception as error:  # Each library has error classes of its own.
        raise DataError(
            f"the {compression} data is cut short or damaged ({error})", name
        ) from error


def compressed(stream: Any, compression: str | None, mode: str) -> Any:
    """Wrap a binary stream. Closing the wrapper leaves the stream open."""
    writing = mode == "wb"
    if compression == "gz":
        import gzip

        # No name and no time, so that equal contents give equal bytes.
        return gzip.GzipFile("", mode, compresslevel=3, fileobj=stream, mtime=0)
    if compression == "xz":
        import lzma

        return lzma.LZMAFile(stream, mode, preset=1 if writing else None)
    if compression == "bz2":
        import bz2

        return bz2.BZ2File(stream, "wb") if writing else bz2.BZ2File(stream)
    if compression == "zst":
        if sys.version_info >= (3, 14):
            from compression import zstd
        else:
            from backports import zstd

        return zstd.ZstdFile(stream, "wb" if writing else "rb")
    return contextlib.nullcontext(stream)


class _Rewound(io.RawIOBase):
    """A stream with its first bytes put back."""

    def __init__(self, head: bytes, rest: IO[bytes]) -> None:
        self._head = io.BytesIO(head)
        self._rest = rest

    def readable(self) -> bool:
        return True

    def read(self, size: int = -1) -> bytes:
        data = self._head.read(size)
        while len(data) < size and (more := self._rest.read(size - len(data))):
            data += more
        return data
