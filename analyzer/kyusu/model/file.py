"""The model file: a header, a table of named sections, and the sections. See docs/model-file.md."""

import json
import mmap
import os
import struct
import sys
import zlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, Literal

from kyusu.atomic import write_atomically
from kyusu.errors import DataError, StrPath

MAGIC = b"\x89KYUSU\r\n"
FORMAT_VERSION = 2

_HEADER = struct.Struct("<8sIIQI4x")  # magic, version, sections, file size, table checksum
_ENTRY = struct.Struct("<44sIQQ")  # name, checksum, offset, size
_ALIGNMENT = 64  # a cache line

# Each value is bytes or another C-contiguous buffer, such as a numpy array.
Sections = dict[str, Any]
ItemCode = Literal["b", "B", "h", "H", "i", "I", "q", "Q", "f", "d"]


def json_section(value: object) -> bytes:
    """Encode `value` so that equal values give equal bytes."""
    text = json.dumps(value, ensure_ascii=False, sort_keys=True, separators=(",", ":"))
    return text.encode(errors="replace")  # A model is named after a file, in any encoding.


def write_model(path: StrPath, sections: Mapping[str, Any]) -> None:
    with write_atomically(path) as stream:
        for piece in _pieces(sections):
            stream.write(piece)


def _pieces(sections: Mapping[str, Any]) -> Iterator[bytes | memoryview]:
    views = {name: _as_bytes(sections[name]) for name in sorted(sections)}
    end = _HEADER.size + _ENTRY.size * len(views)
    table = b""
    body: list[bytes | memoryview] = []
    for name, view in views.items():
        padding = -end % _ALIGNMENT
        table += _ENTRY.pack(name.encode("ascii"), zlib.crc32(view), end + padding, len(view))
        body += [bytes(padding), view]
        end += padding + len(view)
    yield _HEADER.pack(MAGIC, FORMAT_VERSION, len(views), end, zlib.crc32(table))
    yield table
    yield from body


def _as_bytes(buffer: Any) -> memoryview:
    view = memoryview(buffer)
    return view.cast("B") if view.nbytes else memoryview(b"")


def _refuse(constant: str) -> None:
    raise ValueError(f"{constant} is no number")


class ModelFile:
    """Read-only access to the sections of a model.

    Opening checks the header and the table alone; `verify_checksums` reads every byte.
    """

    def __init__(self, data: bytes | mmap.mmap, path: Path | None = None) -> None:
        self.path = path
        self.data = memoryview(data)
        # What changes whenever the file on disk does, and when that last was.
        self.identity = ""
        self.changed_ns = 0
        self._entries = self._read_table()
        self._amendments: dict[str, memoryview] = {}

    @classmethod
    def open(cls, path: StrPath) -> "ModelFile":
        try:
            with Path(path).open("rb") as stream:
                status = os.fstat(stream.fileno())
                if status.st_size == 0:
                    raise DataError("the model file is empty or truncated; make it again", path)
                file = cls(mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ), Path(path))
        except OSError as error:
            raise DataError(f"cannot open the model file: {error.strerror}", path) from error
        file.identity = (
            f"{status.st_ino} {status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"
        )
        # On Windows, ctime is when the file was created.
        file.changed_ns = status.st_mtime_ns if sys.platform == "win32" else status.st_ctime_ns
        return file

    @classmethod
    def from_sections(cls, sections: Mapping[str, Any]) -> "ModelFile":
        """Make a model that lives in memory only."""
        return cls(b"".join(_pieces(sections)))

    def amended(self, sections: Mapping[str, Any]) -> "ModelFile":
        """Return this model with other contents for a few small sections. No file changes."""
        twin = object.__new__(ModelFile)
        views = {name: _as_bytes(buffer) for name, buffer in sections.items()}
        vars(twin).update(vars(self), _amendments=self._amendments | views)
        return twin

    @property
    def version(self) -> int:
        return int(_HEADER.unpack_from(self.data)[1])

    @property
    def checksum(self) -> int:
        """A checksum of all the sections' checksums."""
        return int(_HEADER.unpack_from(self.data)[-1])

    def __contains__(self, name: str) -> bool:
        return name in self._entries

    def sections(self) -> Sections:
        return {name: self.section(name) for name in self._entries}

    def section(self, name: str) -> memoryview:
        if name not in self._entries:
            raise self.damaged(f"it has no section {name!r}")
        if name in self._amendments:
            return self._amendments[name]
        _, offset, size = self._entries[name]
        return self.data[offset : offset + size]

    def array(self, name: str, code: ItemCode, length: int | None = None) -> "memoryview[Any]":
        """Return a section as items of one `struct` type; `length` is the count it must have."""
        view = self.section(name)
        n_items, rest = divmod(len(view), struct.calcsize(code))
        if rest or length not in (None, n_items):
            raise self.damaged(f"section {name!r} has the wrong size")
        return view.cast(code)

    def json(self, name: str) -> Any:
        try:
            text = str(self.section(name), "utf-8")
            value = json.loads(text, parse_constant=_refuse)
            if "\\ud" in text.lower():
                json.dumps(value, ensure_ascii=False).encode()  # refuses half a surrogate pair
            return value
        except (ValueError, RecursionError) as error:
            raise self.damaged(f"section {name!r} is not JSON") from error

    def verify_checksums(self) -> None:
        end = _HEADER.size + _ENTRY.size * len(self._entries)
        for name, (checksum, offset, size) in self._entries.items():
            if zlib.crc32(self.section(name)) != checksum or any(self.data[end:offset]):
                raise self.damaged(f"section {name!r} does not match its checksum")
            end = offset + size

    def damaged(self, detail: str) -> DataError:
        """Return the error for contents that no Kyusu wrote."""
        return DataError(
            f"the model file is altered or damaged ({detail}); copy or make it again", self.path
        )

    def _read_table(self) -> dict[str, tuple[int, int, int]]:
        if not MAGIC.startswith(self.data[: len(MAGIC)]):
            raise DataError(
                "not a Kyusu model file; give a .kyusu file or a dictionary folder", self.path
            )
        if len(self.data) < _HEADER.size:
            raise DataError("the model file is truncated; copy or make it again", self.path)
        _, version, n_sections, size, checksum = _HEADER.unpack_from(self.data)
        if version > FORMAT_VERSION:
            raise DataError(
                f"the model file has format {version}, newer than the format {FORMAT_VERSION} "
                "that this Kyusu reads; upgrade Kyusu",
                self.path,
            )
        if len(self.data) < size:
            raise DataError(
                f"the model file is truncated ({len(self.data):,} of {size:,} bytes); "
                "copy or make it again",
                self.path,
            )
        table = self.data[_HEADER.size : _HEADER.size + _ENTRY.size * n_sections]
        if (
            version < 1
            or len(self.data) != size
            or len(table) != _ENTRY.size * n_sections
            or zlib.crc32(table) != checksum
            or any(self.data[_HEADER.size - 4 : _HEADER.size])
        ):
            raise self.damaged("its header does not match its contents")
        entries = {}
        for name, section_checksum, offset, n_bytes in _ENTRY.iter_unpack(table):
            if offset % _ALIGNMENT or offset + n_bytes > size:
                raise self.damaged("a section lies outside it")
            entries[name.rstrip(b"\0").decode("latin-1")] = (section_checksum, offset, n_bytes)
        return entries
