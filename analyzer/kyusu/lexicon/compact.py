"""The form for shipping: surfaces in a marisa trie, and every other section compressed."""

import io

import marisa_trie
import numpy as np

from kyusu.lexicon._lexicon import Lexicon
from kyusu.lexicon._pack import character_codes
from kyusu.lexicon._trie import build_trie
from kyusu.model.file import ModelFile, Sections, json_section
from kyusu.text.streams import compressed

# Made again from the others on expanding, but for the last, which nothing reads since format 1.
_DERIVED = ("words.cells", "words.codes", "matrix.slack")
_RANGES = {"ranges.first": "I", "ranges.live": "H", "ranges.all": "H"}
# Records compress far better with their first bytes together, then their second, and so on.
_RECORD_BYTES = {"entries": 12, "ids": 6, "offsets": 4, "first": 4, "costs": 2, "weights": 2}


def compact(file: ModelFile) -> Sections:
    words = Lexicon(file, "words")
    surfaces = words.surfaces()
    sections = {name: data for name, data in file.sections().items() if name not in _DERIVED}
    sections |= zip(_RANGES, words.ranges(surfaces), strict=True)
    packed = {f"packed.{name}": _pack(name, bytes(data)) for name, data in sections.items()}
    return {
        "compact": json_section({name: memoryview(data).nbytes for name, data in sections.items()}),
        "compact.surfaces": marisa_trie.BinaryTrie([s.encode() for s in surfaces]).tobytes(),
        **packed,
    }


def expand(file: ModelFile) -> Sections:
    """Return the sections that `compact` was given."""
    file.verify_checksums()
    sizes = file.json("compact")
    try:
        sections: Sections = {
            name: _unpack(name, file.section(f"packed.{name}"), size)
            for name, size in sizes.items()
        }
        trie = marisa_trie.BinaryTrie().frombytes(bytes(file.section("compact.surfaces")))
        surfaces = sorted(key.decode() for key in trie if key)
        ranges = [np.frombuffer(sections.pop(name), code) for name, code in _RANGES.items()]
        if any(len(column) != len(surfaces) for column in ranges):
            raise ValueError("ranges and surfaces differ in number")
    except MemoryError:
        raise
    except Exception as error:  # marisa and lzma each have error classes of their own.
        raise file.damaged(f"it cannot be expanded: {error}") from error
    sections["words.codes"] = character_codes(surfaces)
    sections["words.cells"] = build_trie(surfaces, sections["words.codes"], *ranges)  # type: ignore[arg-type]
    return sections


def _record_bytes(name: str, size: int) -> int:
    n_bytes = _RECORD_BYTES.get(name.rpartition(".")[2], 1)
    return 1 if size % n_bytes else n_bytes


def _pack(name: str, data: bytes) -> bytes:
    records = np.frombuffer(data, np.uint8).reshape(-1, _record_bytes(name, len(data)))
    stream = io.BytesIO()
    with compressed(stream, "xz", "wb") as packer:
        packer.write(records.T.tobytes())
    return stream.getvalue()


def _unpack(name: str, packed: memoryview, size: int) -> bytes:
    with compressed(io.BytesIO(packed), "xz", "rb") as unpacker:
        # In pieces, so that a false size takes no more memory than the data does.
        data = bytearray()
        while len(data) < size and (piece := unpacker.read(min(size - len(data), 1 << 20))):
            data += piece
    if len(data) != size:
        raise ValueError(f"{name} is too short")
    n_bytes = _record_bytes(name, size)
    return np.frombuffer(data, np.uint8).reshape(n_bytes, size // n_bytes).T.tobytes()
