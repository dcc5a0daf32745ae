cimport cython
from libc.stdint cimport uint32_t

from kyusu.lattice._line cimport Line
from kyusu.lattice._spans cimport Spans
from kyusu.lexicon._lexicon cimport Table


cdef enum:
    STRETCH = 1024  # the most positions whose words are looked up together


cdef struct Place:
    # Where words are wanted. White space lies between the two positions.
    uint32_t origin
    uint32_t start


cdef struct Walk:
    # A prefix search under way.
    Place place
    uint32_t parent
    uint32_t child  # the cell to try next


@cython.final
cdef class Matcher:
    cdef const Table* table
    cdef uint32_t* codes  # the line's units as the trie numbers them, then 0
    cdef size_t capacity
    cdef Walk walks[STRETCH]
    cdef Walk ended[STRETCH]  # the walks of a round that stand on a word

    cdef int begin_line(self, Line line, bint stops_at_space) except -1 nogil
    cdef int find(
        self, const Place* places, size_t n_places, bint every_entry, Spans* found
    ) except -1 nogil
