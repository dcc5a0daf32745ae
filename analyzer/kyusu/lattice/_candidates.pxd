cimport cython
from libc.stdint cimport uint32_t

from kyusu.lattice._line cimport Line
from kyusu.lattice._matcher cimport STRETCH, Matcher, Place
from kyusu.lattice._spans cimport Spans
from kyusu.lattice._tables cimport Tables


@cython.final
cdef class Candidates:
    cdef Tables tables
    cdef Line line
    cdef Matcher system
    cdef Matcher user  # None without user words
    # Whether entries that can never win are listed too, and all in the dictionary's order.
    cdef bint every_entry

    # The stretch of positions in hand. Arrays by origin or junction count from its first.
    cdef uint32_t first
    cdef Place places[STRETCH]
    cdef size_t n_places
    cdef Spans found  # by kind of word, not yet by source
    cdef Spans spare
    cdef uint32_t n_found[2 * STRETCH]  # by junction
    cdef uint32_t lengths[STRETCH]  # by origin: a bit for the length of each short known word

    cdef int begin_line(self, bint is_whole) except -1 nogil
    cdef int add_spans(self, uint32_t first, uint32_t end, Spans* spans) except -1 nogil
