"""Pack a word list into model sections, and work out which entries can never win."""

from libc.stdint cimport INT16_MAX, INT16_MIN, int16_t, int64_t, uint16_t, uint32_t

from kyusu._native cimport difference_range
from kyusu.lexicon._lexicon cimport Entry, WordIds

from array import array
from collections import Counter
from itertools import accumulate

from kyusu.errors import DataError
from kyusu.lexicon._trie import build_trie

cdef enum:
    MAX_ENTRIES_OF_A_SURFACE = 65535
    # Comparing all pairs is quadratic, so a surface with more entries keeps them all.
    MAX_COMPARED = 1024
    ROWS_IN_CACHE = 16

cdef int64_t UNBOUNDED = 2 ** 40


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


def pack_strings(str name, strings):
    """Return the two sections of a pool of strings."""
    encoded = [(<str>string).encode() for string in strings]
    try:
        offsets = array("I", accumulate(map(len, encoded), initial=0))
    except OverflowError:
        raise DataError("the dictionary holds more than 4 GB of text") from None
    return {name: b"".join(encoded), f"{name}.offsets": offsets}


def character_codes(list surfaces):
    """Number the characters from 1, commonest first, so that a cell's children lie close."""
    counts = Counter("".join(surfaces))
    codes = array("I", [0]) * (max(map(ord, counts), default=0) + 2)
    for code, (character, _) in enumerate(counts.most_common(), 1):
        codes[ord(character)] = code
    return codes


def pack_lexicon(
    str name,
    words,
    const uint16_t[::1] left_map,
    const uint16_t[::1] right_map,
    Dominance dominance=None,
):
    """Return the sections of `words`, whose ids must be within the maps to the engine's ids."""
    cdef list column = words.surfaces
    cdef list order = sorted(range(len(column)), key=column.__getitem__)
    cdef list surfaces = []
    starts = array("I")
    cdef Py_ssize_t i, k
    for i in range(len(order)):
        if i == 0 or column[order[i]] != surfaces[len(surfaces) - 1]:
            surfaces.append(column[order[i]])
            starts.append(i)
    starts.append(len(order))

    cdef bytearray entry_bytes = bytearray(len(order) * sizeof(Entry))
    cdef bytearray id_bytes = bytearray(len(order) * sizeof(WordIds))
    cdef Entry* entries = <Entry*><char*>entry_bytes
    cdef WordIds* ids = <WordIds*><char*>id_bytes
    cdef list left_ids = words.left_ids, right_ids = words.right_ids
    cdef list costs = words.costs, pos_ids = words.pos_ids, placed = []
    firsts = array("I", [0]) * len(surfaces)
    n_live = array("H", [0]) * len(surfaces)
    n_entries = array("H", [0]) * len(surfaces)
    cdef uint32_t word = 0, first
    # Short words are the ones that texts use most; kept together, they take fewer pages.
    for k in sorted(range(len(surfaces)), key=list(map(len, surfaces)).__getitem__):
        first = word
        for i in range(starts[k], starts[k + 1]):
            row = order[i]
            placed.append(row)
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
        **pack_strings(f"{name}.features", map(words.features.__getitem__, placed)),
    }
    if words.details:
        sections |= pack_strings(f"{name}.details", map(words.details.__getitem__, placed))
    return sections
