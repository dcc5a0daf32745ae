cimport cython
from libc.stdint cimport int32_t, uint32_t

from kyusu.lattice._line cimport Line
from kyusu.lattice._matcher cimport STRETCH, Matcher, Place
from kyusu.lattice._spans cimport Span, Spans, position_of
from kyusu.lattice._tables cimport Tables
from kyusu.lexicon._lexicon cimport Table


@cython.final
cdef class Candidates:
    cdef Tables tables
    cdef Line line
    cdef Matcher system
    cdef Matcher user  # None without user words
    # Whether entries that can never win are listed too, and all in the dictionary's order.
    cdef bint every_entry
    cdef int32_t* space_penalties  # by POS id: what a word costs more after white space; or NULL

    # The stretch of positions in hand. Arrays by origin or junction count from its first.
    cdef uint32_t first
    cdef Place places[STRETCH]
    cdef size_t n_places
    cdef Spans found  # by kind of word, not yet by source
    cdef Spans spare
    cdef uint32_t n_found[2 * STRETCH]  # by junction
    cdef uint32_t lengths[STRETCH]  # by origin: a bit for the length of each short known word

    cdef uint32_t run_end  # of the last run that was measured

    cdef int begin_line(self, bint with_losers) except -1 nogil
    cdef int add_spans(self, uint32_t first, uint32_t end, Spans* spans) except -1 nogil


cdef inline int32_t space_penalty(
    Candidates candidates, const Span* span, const Table* table, uint32_t word
) noexcept nogil:
    """Return the part of a span's extra cost that is for the white space before a word."""
    if candidates.space_penalties == NULL or table == NULL:
        return 0
    if span.start == position_of(span.source):
        return 0
    return candidates.space_penalties[table.ids[word].pos]
