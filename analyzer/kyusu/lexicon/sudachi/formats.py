"""The two binary formats of a system.dic, behind one interface.

What is out of range raises ValueError, and a file that is sound but cannot be used `Unusable`.
"""

import struct
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from kyusu.lexicon.sudachi import signatures
from kyusu.lexicon.sudachi._scanning import Cursor, read_keys

N_TAG_FIELDS = 6
_USER_DICTIONARY = "this is a Sudachi user dictionary; give the CSV file that it was made of to -u"


class Unusable(Exception):
    pass


class Entry(NamedTuple):
    left_id: int
    right_id: int
    cost: int
    tag: int  # its index in `tags`
    lemma: str
    reading: str
    normalized: str
    n_key_bytes: int  # of its surface as it is looked up, in UTF-8
    parts: tuple[Sequence[int], Sequence[int]]  # the entries of its units A, and of its units B


class File(Protocol):
    is_older: bool
    tags: list[list[str]]
    costs: NDArray[np.int16]  # [right id, left id]
    keys: list[tuple[str, int]]  # each surface, and the pointer for `ids_at`

    def ids_at(self, pointer: int) -> Sequence[int]: ...

    def entry(self, word_id: int) -> Entry: ...


def open_file(data: bytes) -> File:
    if data.startswith(signatures.OLD_USER):
        raise Unusable(_USER_DICTIONARY)
    if data.startswith(signatures.OLD_SYSTEM):
        return _OldFile(data)
    if not data.startswith(signatures.NAMED_BLOCKS):
        raise Unusable("this is no Sudachi dictionary, or one of a format that Kyusu does not know")
    return _BlockFile(data)


def _read_tags(strings: Iterable[str], n_tags: int) -> list[list[str]]:
    listed = iter(strings)
    return [[next(listed) for _ in range(N_TAG_FIELDS)] for _ in range(n_tags)]


def _read_costs(cursor: Cursor) -> NDArray[np.int16]:
    n_right_ids, n_left_ids = cursor.number(2), cursor.number(2)
    cells = np.frombuffer(cursor.block(2 * n_right_ids * n_left_ids), "<i2")
    return cells.reshape(n_left_ids, n_right_ids).T.astype(np.int16, order="C")


def _read_keys(block: memoryview) -> list[tuple[str, int]]:
    return read_keys(np.frombuffer(block, "<u4").astype(np.uint32))


class _OldFile:
    """A header, the tags, the matrix, the trie, lists of ids, costs, and then words' strings."""

    is_older = True
    _HEADER_BYTES = 272
    _COSTS = struct.Struct("<HHh")
    _NO_WORD = 0xFFFFFFFF

    def __init__(self, data: bytes) -> None:
        self._cursor = cursor = Cursor(data, self._HEADER_BYTES)
        self.tags = _read_tags(iter(cursor.string, None), cursor.number(2))
        self.costs = _read_costs(cursor)
        self.keys = _read_keys(cursor.block(4 * cursor.number(4)))
        self._ids = Cursor(cursor.block(cursor.number(4)))
        n_words = cursor.number(4)
        self._word_costs = cursor.block(self._COSTS.size * n_words)
        self._offsets: list[int] = np.frombuffer(cursor.block(4 * n_words), "<u4").tolist()

    def ids_at(self, pointer: int) -> Sequence[int]:
        self._ids.position = pointer
        return self._ids.numbers(self._ids.number(1))

    def entry(self, word_id: int) -> Entry:
        cursor = self._at(word_id)
        headword, n_key_bytes, tag = cursor.string(), cursor.length(), cursor.number(2)
        normalized, base, reading = cursor.string(), cursor.number(4), cursor.string()
        parts = cursor.numbers(cursor.number(1)), cursor.numbers(cursor.number(1))
        lemma = headword if base == self._NO_WORD else self._at(base).string()
        costs = self._COSTS.unpack_from(self._word_costs, self._COSTS.size * word_id)
        forms = lemma or headword, reading or headword, normalized or headword
        return Entry._make((*costs, tag, *forms, n_key_bytes, parts))

    def _at(self, word_id: int) -> Cursor:
        if word_id >= len(self._offsets):
            raise ValueError("it refers to a word that it lacks")
        self._cursor.position = self._offsets[word_id]
        return self._cursor


class _BlockFile:
    """A list of named blocks. An entry's id is its offset in the block of entries, over 8."""

    is_older = False
    _VERSION = 1
    _ALIGNMENT = 8
    # Ids and cost; tag; headword and reading; the entries of its normal form and its lemma; the
    # length of its key; how many units C, B and A follow, where -1 is for those of the one before.
    _ENTRY = struct.Struct("<HHhHIIIIHBbb3x")
    _HEADWORD_OFFSET = 8
    # A string's pointer starts with five bits of length. Past this length they count further bits.
    _SHORT_STRING = 19
    _POINTER_BITS = 27
    _OFFSET_MASK = (1 << _POINTER_BITS) - 1

    def __init__(self, data: bytes) -> None:
        blocks = dict(self._blocks(data))
        names = "POS", "ConnMatrix", "TrieIndex", "WordPointers", "Strings", "Entries"
        if missing := [name for name in names if name not in blocks]:
            raise ValueError(f"it lacks the block {missing[0]}")
        tags, costs, trie, ids, strings, entries = (blocks[name] for name in names)
        cursor = Cursor(tags)
        self.tags = _read_tags(iter(lambda: cursor.utf16(cursor.number(2)), None), cursor.number(2))
        self.costs, self.keys = _read_costs(Cursor(costs)), _read_keys(trie)
        self._ids, self._strings, self._cursor = Cursor(ids), Cursor(strings), Cursor(entries)
        self._entries = entries

    def _blocks(self, data: bytes) -> Iterator[tuple[str, memoryview]]:
        cursor = Cursor(data, len(signatures.NAMED_BLOCKS))
        if (version := cursor.number(8)) != self._VERSION:
            raise Unusable(
                f"this Sudachi dictionary has format {version}, and Kyusu reads up to "
                f"{self._VERSION}; upgrade Kyusu, or install an older release of the dictionary"
            )
        cursor.block(16)  # Its time and flags.
        _comment, _signature, system_dictionary = cursor.utf8(), cursor.utf8(), cursor.utf8()
        if system_dictionary:
            raise Unusable(_USER_DICTIONARY)
        _n_indexed, _n_entries = cursor.varint(), cursor.varint()
        for _ in range(cursor.varint()):
            yield cursor.utf8(), Cursor(data, cursor.varint()).block(cursor.varint())

    def ids_at(self, pointer: int) -> Sequence[int]:
        self._ids.position = pointer
        return self._ids.sums()

    def entry(self, word_id: int) -> Entry:
        start = word_id * self._ALIGNMENT
        if start + self._ENTRY.size > len(self._entries):
            raise ValueError("it refers to a word that it lacks")
        *head, own, reading, normal, base, n_key_bytes, n_c, n_b, n_a = self._ENTRY.unpack_from(
            self._entries, start
        )
        cursor, headword = self._cursor, self._string(own)
        cursor.position = start + self._ENTRY.size
        units = cursor.numbers(n_c)
        units_b = units if n_b < 0 else cursor.numbers(n_b)
        parts = units_b if n_a < 0 else cursor.numbers(n_a), units_b
        lemma = headword if base == word_id else self._headword(base)
        normalized = headword if normal == word_id else self._headword(normal)
        return Entry._make((*head, lemma, self._string(reading), normalized, n_key_bytes, parts))

    def _headword(self, word_id: int) -> str:
        self._cursor.position = word_id * self._ALIGNMENT + self._HEADWORD_OFFSET
        return self._string(self._cursor.number(4))

    def _string(self, pointer: int) -> str:
        """A long string takes bits for its length from its offset, and is aligned to make up."""
        length, offset = pointer >> self._POINTER_BITS, pointer & self._OFFSET_MASK
        if length > self._SHORT_STRING:
            n_bits = length - self._SHORT_STRING - 1
            more, offset = divmod(offset, 1 << self._POINTER_BITS - n_bits)
            length, offset = self._SHORT_STRING + (1 << n_bits) + more, offset << n_bits
        return self._strings.utf16_at(offset, length)
