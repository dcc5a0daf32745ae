"""Bytes from files and pipes, unpacked if they are compressed, and refused if they are not text."""

import contextlib
import itertools
import sys
from collections.abc import Callable, Generator, Iterator
from pathlib import Path
from typing import IO, Any

from kyusu.errors import DataError, StrPath
from kyusu.stdio import open_descriptor, wait_until_ready

# Small enough that a block's output stays in the processor's cache.
CHUNK_BYTES = 1 << 16
STDIN = "-"
# A gzip file can be made to unpack to itself.
MAX_LAYERS = 8
_MAGICS = {
    "gz": (b"\x1f\x8b\x08",),
    "xz": (b"\xfd7zXZ\x00",),
    # A frame of data, or one to be skipped.
    "zst": (b"\x28\xb5\x2f\xfd", *(b"%c*M\x18" % first for first in range(0x50, 0x60))),
    # A block, or the end of an empty stream.
    "bz2": tuple(b"BZh%d%b" % (n, at) for n in range(1, 10) for at in (b"1AY&SY", b"\x17rE8P\x90")),
}
COMPRESSIONS = tuple(_MAGICS)
_MAX_MAGIC_BYTES = 10
# The magic of bzip2 is printable, but a control code follows it this far in.
_BZIP2_CONTROL_AT = 14
# A tar header, which is the longest that has to be seen whole.
_HEAD_BYTES = 512
# All but white space and ESC. Text seldom has any, and so need not be held to every signature.
_CONTROLS = bytes([*range(9), *range(0x0E, 0x1B), *range(0x1C, 0x20)])
# How the formats start whose first line may have none.
_DOUBTFUL_STARTS = (b"%PDF-", b"%!PS-", b"{\\rtf", b"!<arch>", b"\x89", b"\xff\xd8", b"7z\xbc")
# What `zstd --long=31` needs. The library allows 27 unless it is told otherwise.
_ZSTD_WINDOW_BITS = 31 if sys.maxsize >> 32 else 30


def display_name(path: StrPath) -> str:
    return "<stdin>" if path == STDIN else str(path)


def open_raw(path: StrPath) -> IO[bytes]:
    """Open without a buffer: a read then returns what has arrived and does not wait for more."""
    try:
        if path == STDIN:
            return open_descriptor(sys.stdin.fileno() if sys.stdin else 0, "rb")
        return Path(path).open("rb", buffering=0)
    except OSError as error:
        raise DataError(f"cannot read it: {error.strerror}", display_name(path)) from error


def compression_of(head: bytes) -> str | None:
    found = next((name for name, magics in _MAGICS.items() if head.startswith(magics)), None)
    if found == "bz2" and len(head) > _BZIP2_CONTROL_AT and not _has_controls(head):
        return None
    return found


def read_chunks(stream: IO[bytes], name: str) -> Iterator[bytes]:
    """Yield the contents of `stream` as they arrive. Its first bytes tell what it is."""
    chunks = raw_chunks(stream)
    layers: list[str] = []
    while compression := compression_of(head := _extend(b"", chunks, _shows_its_kind)):
        if len(layers) == MAX_LAYERS:
            raise DataError(f"it is compressed more than {MAX_LAYERS} times; unpack it first", name)
        layers.append(compression)
        chunks = _unpack(head, chunks, name)
    if head.startswith(_DOUBTFUL_STARTS) or _has_controls(head):
        from kyusu.text.signatures import refuse_known_format

        refuse_known_format(head, name, layers)
    yield from itertools.chain([head] if head else [], chunks)


def raw_chunks(stream: IO[bytes]) -> Iterator[bytes]:
    while (chunk := stream.read(CHUNK_BYTES)) != b"":
        if chunk:
            yield chunk
        else:
            wait_until_ready(stream)


def _extend(head: bytes, chunks: Iterator[bytes], is_enough: Callable[[bytes], bool]) -> bytes:
    while not is_enough(head) and (chunk := next(chunks, b"")):
        head += chunk
    return head


def _shows_its_kind(head: bytes) -> bool:
    """A co-process sends no more until its line is answered, so a line end has to be enough."""
    return len(head) >= _HEAD_BYTES or b"\n" in head or b"\r" in head or bool(compression_of(head))


def _has_controls(head: bytes) -> bool:
    start = head[:_HEAD_BYTES]
    return len(start.translate(None, _CONTROLS)) < len(start)


def _unpack(head: bytes, chunks: Iterator[bytes], name: str) -> Iterator[bytes]:
    """Unpack streams that follow each other, with nothing but zeros between or after them.

    The libraries' file classes will not do: they take a damaged later stream for the end.
    """
    for number in itertools.count(1):
        compression = compression_of(head)
        if compression is None:
            raise DataError(
                f"what follows compressed stream {number - 1} is damaged or is not compressed; "
                "get a sound copy of the file",
                name,
            )
        try:
            head = yield from _unpack_stream(compression, head, chunks)
        except _DamageError as error:
            where = f" in stream {number}" if number > 1 else ""
            raise DataError(
                f"the {compression} data is cut short or damaged{where} ({error}); "
                "get a sound copy of the file",
                name,
            ) from error
        while not (head := head.lstrip(b"\0")):
            if not (head := next(chunks, b"")):
                return
        head = _extend(head, chunks, lambda start: len(start) >= _MAX_MAGIC_BYTES)


class _DamageError(Exception):
    pass


def _unpack_stream(
    compression: str, data: bytes, chunks: Iterator[bytes]
) -> Generator[bytes, None, bytes]:
    """Yield the contents of the stream that `data` opens; return the bytes read past its end."""
    unpacker, error_class = _unpacker(compression)
    while not unpacker.eof:
        try:
            chunk = unpacker.decompress(data, CHUNK_BYTES)
        except error_class as error:
            raise _DamageError(error) from error
        # zlib hands back the input that it had no room for. The others keep it.
        data = getattr(unpacker, "unconsumed_tail", b"")
        if chunk:
            yield chunk
        elif not unpacker.eof and not (data := next(chunks, b"")):
            raise _DamageError("it has no end mark")
    return bytes(unpacker.unused_data)


def _unpacker(compression: str) -> tuple[Any, type[Exception]]:
    """Return a decompressor for one stream, and what it raises on damage."""
    if compression == "gz":
        import zlib

        return zlib.decompressobj(zlib.MAX_WBITS | 16), zlib.error
    if compression == "xz":
        import lzma

        return lzma.LZMADecompressor(lzma.FORMAT_XZ), lzma.LZMAError
    if compression == "bz2":
        import bz2

        return bz2.BZ2Decompressor(), OSError
    zstd = _zstd()
    options = {zstd.DecompressionParameter.window_log_max: _ZSTD_WINDOW_BITS}
    return zstd.ZstdDecompressor(options=options), zstd.ZstdError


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
        return _zstd().ZstdFile(stream, "wb" if writing else "rb")
    return contextlib.nullcontext(stream)


def _zstd() -> Any:
    if sys.version_info >= (3, 14):
        from compression import zstd
    else:
        from backports import zstd
    return zstd
