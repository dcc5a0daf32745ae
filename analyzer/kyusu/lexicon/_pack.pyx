"""Pack a word list into model sections, and work out which entries can never win."""

from cpython.object cimport PyObject
from libc.stdint cimport (
    INT16_MAX, INT16_MIN, UINT32_MAX, int16_t, int64_t, uint16_t, uint32_t, uint64_t
)
from libc.string cimport memcpy

from kyusu._native cimport difference_range
from kyusu.lexicon._lexicon cimport Entry, WordIds

from array import array

from kyusu.errors import DataError
from kyusu.lexicon._trie import build_trie

cdef extern from "Python.h":
    int PyUnicode_Compare(PyObject* a, PyObject* b)

cdef extern from "stdlib.h":
    # Declared here to call back with the GIL.
    void qsort(void*, size_t, size_t, int (*)(const void*, const void*) noexcept)

cdef enum:
    CODE_POINT_BITS = 21
    HEAD_CHARS = 3
    MAX_ENTRIES_OF_A_SURFACE = 65535
    # Comparing all pairs is quadratic, so a surface with more entries keeps them all.
    MAX_COMPARED = 1024
    ROWS_IN_CACHE = 16

cdef int64_t UNBOUNDED = 2 ** 40


cdef struct SortKey:
    uint64_t head  # the first characters, which settle most comparisons without the string
    PyObject* surface
    uint32_t row
    uint32_t n_chars


def fill_slack(const int16_t[:, ::1] rows, int16_t[:, ::1] slack):
    """Set slack[a, b] to the most by which row a exceeds row b, or INT16_MAX for that or more."""
    cdef Py_ssize_t n_rows = slack.shape[0], block, a, b
    cdef int least, greatest
    with nogil:
        for block in range((n_rows + ROWS_IN_CACHE - 1) // ROWS_IN_CACHE):
            for b in range(block * ROWS_IN_CACHE, n_rows):
                for a in range(block * ROWS_IN_CACHE, min((block + 1) * ROWS_IN_CACHE, b + 1)):
                    difference_range(&rows[a, 0], &rows[b, 0], rows.shape[1], &least, &greatest)
                    slack[a, b] = greatest
                    slack[b, a] = INT16_MAX if least == INT16_MIN else -least


cdef class Dominance:
    """Tells when one entry beats another of the same surface in every context."""

    cdef const int16_t[:, ::1] left_slack
    cdef const int16_t[:, ::1] right_slack
    cdef uint32_t first_branching

    def __init__(self, left_slack, right_slack, first_branching):
        self.left_slack = left_slack
        self.right_slack = right_slack
        self.first_branching = first_branching

    cdef bint beats(self, const Entry* a, const Entry* b) noexcept:
        if a.left >= self.first_branching or b.left >= self.first_branching:
            return False
        # With trigrams, the order in which states first appear breaks ties, so it must not change.
        if self.right_slack.shape[0] == 0 and a.word > b.word:
            return False
        cdef int64_t worst = <int64_t>a.cost - b.cost
        if a.left != b.left:
            if max(a.left, b.left) >= self.left_slack.shape[0]:
                return False
            worst += widen(self.left_slack[a.left, b.left])
        if a.right != b.right:
            if max(a.right, b.right) >= self.right_slack.shape[0]:
                return False
            worst += widen(self.right_slack[a.right, b.right])
        return worst < 0 or worst == 0 and a.word < b.word


cdef inline int64_t widen(int16_t slack) noexcept:
    return UNBOUNDED if slack == INT16_MAX else slack


cdef uint32_t put_live_first(Entry* entries, uint32_t n_entries, Dominance dominance) noexcept:
    """Move the entries that none beats to the front, in their order, and count them."""
    if dominance is None or n_entries > MAX_COMPARED:
        return n_entries
    cdef uint32_t n_live = 0, i, rival
    for i in range(n_entries):
        for rival in range(n_entries):
            if dominance.beats(entries + rival, entries + i):
                break
        else:
            entries[n_live], entries[i] = entries[i], entries[n_live]
            n_live += 1
    return n_live


def pack_strings(str name, strings, const uint32_t[::1] rows=None):
    """Return the two sections of a pool of strings, in the order of `rows` if it is given."""
    # The strings are read in their own order and written at random, which misses the cache less.
    cdef list encoded = [(<str?>string).encode() for string in strings]
    cdef uint32_t[::1] sizes = array("I", map(len, encoded))
    if rows is None:
        rows = array("I", range(len(encoded)))
    cdef uint32_t[::1] places = array("I", [0]) * len(sizes)
    offset_array = array("I", [0]) * (len(rows) + 1)
    cdef uint32_t[::1] offsets = offset_array
    cdef Py_ssize_t i
    for i in range(len(rows)):
        if sizes[rows[i]] > UINT32_MAX - offsets[i]:
            raise DataError("the dictionary holds more than 4 GB of text")
        places[rows[i]] = offsets[i]
        offsets[i + 1] = offsets[i] + sizes[rows[i]]
    cdef bytearray pool = bytearray(offsets[len(rows)])
    for i in range(len(sizes)):
        memcpy(<char*>pool + places[i], <const char*><bytes>encoded[i], sizes[i])
    return {name: pool, f"{name}.offsets": offset_array}


def character_codes(list surfaces):
    """Number the characters from 1, commonest first, so that a cell's children lie close."""
    cdef str text = "".join(surfaces)
    cdef Py_UCS4 character
    cdef uint32_t last = 0
    for character in text:
        last = max(last, <uint32_t>character)
    codes = array("I", [0]) * (last + 2)
    cdef uint32_t[::1] counts = codes
    cdef list seen = []
    for character in text:
        if counts[<uint32_t>character] == 0:
            seen.append(<uint32_t>character)
        counts[<uint32_t>character] += 1
    for code, point in enumerate(sorted(seen, key=codes.__getitem__, reverse=True), 1):
        codes[point] = code
    return codes


cdef int compare_surfaces(const SortKey* a, const SortKey* b) noexcept:
    if a.head != b.head:
        return -1 if a.head < b.head else 1
    return PyUnicode_Compare(a.surface, b.surface) if max(a.n_chars, b.n_chars) > HEAD_CHARS else 0


cdef int compare_keys(const void* first, const void* second) noexcept:
    cdef const SortKey* a = <const SortKey*>first
    cdef const SortKey* b = <const SortKey*>second
    return compare_surfaces(a, b) or (a.row > b.row) - (a.row < b.row)


cdef bytearray sorted_keys(list surfaces):
    """Return a `SortKey` for each surface, equal ones in their order. They borrow the strings."""
    cdef bytearray key_bytes = bytearray(len(surfaces) * sizeof(SortKey))
    cdef SortKey* keys = <SortKey*><char*>key_bytes
    cdef Py_ssize_t row, i
    cdef uint64_t head
    cdef str surface
    for row in range(len(surfaces)):
        surface, head = surfaces[row], 0
        for i in range(HEAD_CHARS):
            head <<= CODE_POINT_BITS
            head |= <uint32_t>ord(surface[i]) + 1 if i < len(surface) else 0
        keys[row] = SortKey(head, <PyObject*>surface, row, len(surface))
    qsort(keys, len(surfaces), sizeof(SortKey), compare_keys)
    return key_bytes


def pack_lexicon(
    str name,
    words,
    const uint16_t[::1] left_map,
    const uint16_t[::1] right_map,
    Dominance dominance=None,
):
    """Return the sections of `words`, whose ids must be within the maps to the engine's ids."""
    cdef Py_ssize_t n_words = len(words), i, k
    cdef bytearray key_bytes = sorted_keys(words.surfaces)
    cdef const SortKey* keys = <const SortKey*><char*>key_bytes
    cdef list surfaces = [], lengths = []
    cdef uint32_t[::1] starts = array("I", [0]) * (n_words + 1)
    for i in range(n_words):
        if i == 0 or compare_surfaces(keys + i - 1, keys + i):
            starts[len(surfaces)] = i
            surfaces.append(<object>keys[i].surface)
            lengths.append(keys[i].n_chars)
    starts[len(surfaces)] = n_words

    cdef bytearray entry_bytes = bytearray(n_words * sizeof(Entry))
    cdef bytearray id_bytes = bytearray(n_words * sizeof(WordIds))
    cdef Entry* entries = <Entry*><char*>entry_bytes
    cdef WordIds* ids = <WordIds*><char*>id_bytes
    cdef const uint16_t[::1] left_ids = array("H", words.left_ids)
    cdef const uint16_t[::1] right_ids = array("H", words.right_ids)
    cdef const uint16_t[::1] pos_ids = array("H", words.pos_ids)
    cdef const int[::1] costs = array("i", words.costs)
    cdef uint32_t[::1] placed = array("I", [0]) * n_words
    cdef uint32_t[::1] firsts = array("I", [0]) * len(surfaces)
    cdef uint16_t[::1] n_live = array("H", [0]) * len(surfaces)
    cdef uint16_t[::1] n_entries = array("H", [0]) * len(surfaces)
    cdef uint32_t word = 0, first, row
    # Short words are the ones that texts use most; kept together, they take fewer pages.
    for k in sorted(range(len(surfaces)), key=lengths.__getitem__):
        first = word
        for i in range(starts[k], starts[k + 1]):
            row = keys[i].row
            placed[word] = row
            ids[word] = WordIds(left_ids[row], right_ids[row], pos_ids[row])
            if ids[word].left >= left_map.shape[0] or ids[word].right >= right_map.shape[0]:
                raise DataError(f"the word {surfaces[k]!r} has a context id past the matrix")
            entries[word] = Entry(
                left_map[ids[word].left], right_map[ids[word].right], costs[row], word
            )
            word += 1
        if word - first > MAX_ENTRIES_OF_A_SURFACE:
            raise DataError(f"more than {MAX_ENTRIES_OF_A_SURFACE} entries for {surfaces[k]!r}")
        firsts[k] = first
        n_entries[k] = word - first
        n_live[k] = put_live_first(entries + first, word - first, dominance)

    codes = character_codes(surfaces)
    sections = {
        f"{name}.codes": codes,
        f"{name}.cells": build_trie(surfaces, codes, firsts, n_live, n_entries),
        f"{name}.entries": entry_bytes,
        f"{name}.ids": id_bytes,
        **pack_strings(f"{name}.features", words.features, placed),
    }
    if words.details:
        sections |= pack_strings(f"{name}.details", words.details, placed)
    return sections
