"""Find a lexicon's words in a line, by walking its trie from many places at once."""

cimport cython
from libc.stdint cimport uint32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memcpy

from kyusu._native cimport LANES, or_zero, prefetch, reserve
from kyusu.lattice._line cimport Line, is_space
from kyusu.lattice._spans cimport Span, Spans, room_for, word_span
from kyusu.lexicon._lexicon cimport Cell, Entry, Lexicon, Table, code_of


@cython.final
cdef class Matcher:
    def __init__(self, Lexicon lexicon not None):
        """The caller keeps `lexicon` alive."""
        self.table = &lexicon.table

    def __dealloc__(self):
        free(self.codes)

    cdef int begin_line(self, Line line, bint stops_at_space) except -1 nogil:
        cdef size_t n_units = line.sentence.n_units, i
        # A walk reads one code ahead of the 0 that stops it.
        reserve(&self.codes, &self.capacity, n_units + 2, sizeof(uint32_t))
        cdef Table table = self.table[0]
        cdef const uint32_t* chars = line.sentence.chars
        cdef uint32_t* codes = self.codes
        for i in range(n_units):
            codes[i] = code_of(&table, chars[i])
            prefetch(table.cells + table.cells[0].base + codes[i])
        codes[n_units] = codes[n_units + 1] = 0
        for i in range(n_units if stops_at_space else 0):
            codes[i] = or_zero(codes[i], not is_space(line, i))
        return 0

    cdef int find(
        self, const Place* places, size_t n_places, bint every_entry, Spans* found
    ) except -1 nogil:
        """Append a span for each surface that starts at one of the places, shorter ones first.

        All walks take one step a round. They do not depend on each other, so their cache misses
        overlap. A walk is always written and then counted or not, which leaves no branch to guess.
        """
        cdef uint32_t root_base = self.table.cells[0].base, length = 0
        cdef Walk* walks_end = self.walks + n_places
        cdef Walk* ended_end
        cdef size_t i
        for i in range(n_places):
            self.walks[i] = Walk(places[i], 0, root_base + self.codes[places[i].start])
        while walks_end != self.walks:
            length += 1
            ended_end = step(
                self.table.cells, self.codes + length, self.walks, &walks_end, self.ended
            )
            report(self.table, self.ended, ended_end, length, every_entry, found)
        return 0


cdef inline Walk* step(
    const Cell* cells, const uint32_t* next_codes, Walk* walk, Walk** walks_end, Walk* ended
) noexcept nogil:
    """Keep the walks that go on. List those that stand on a word in `ended`, and return its end."""
    cdef const Walk* end = walks_end[0]
    cdef Walk* going_on = walk
    cdef const Cell* cell
    cdef uint32_t here, child, base
    cdef size_t has_arrived
    cdef uint64_t place
    while walk != end:
        here = walk.child
        cell = cells + here
        has_arrived, base = cell.parent == walk.parent, cell.base
        child = or_zero(base + next_codes[walk.place.start], has_arrived)
        prefetch(cells + child)
        memcpy(ended, walk, sizeof(Walk))
        ended += has_arrived & (cell.n_entries != 0)
        memcpy(&place, &walk.place, sizeof(Place))
        memcpy(&going_on.place, &place, sizeof(Place))
        going_on.parent, going_on.child = here, child
        going_on += has_arrived & (base != 0)
        walk += 1
    walks_end[0] = going_on
    return ended


cdef inline int report(
    const Table* table,
    const Walk* walk,
    const Walk* end,
    uint32_t length,
    bint every_entry,
    Spans* found,
) except -1 nogil:
    cdef Span* span = room_for(found, end - walk)
    cdef const Cell* cells = table.cells
    cdef const Entry* entries = table.entries
    cdef const Cell* cell
    cdef uint32_t n_entries, origin, start
    found.size += end - walk
    while walk != end:
        cell = cells + walk.child
        n_entries = cell.n_entries if every_entry else cell.n_live
        prefetch(entries + cell.first)
        prefetch(entries + cell.first + LANES // 2)
        origin, start = walk.place.origin, walk.place.start
        span[0] = word_span(entries + cell.first, n_entries, origin, start, start + length)
        span += 1
        walk += 1
    return 0
