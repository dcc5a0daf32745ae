cimport cython
from libc.stdint cimport uint32_t

from kyusu.lattice._line cimport MAX_LINES, Line


cdef struct Member:
    # What sets one line of a batch apart from the others.
    const char* text
    uint32_t n_bytes
    uint32_t first  # its first position within the batch
    uint32_t n_units
    bint rewritten


@cython.final
cdef class Batch:
    cdef Line line
    cdef Member members[MAX_LINES]
    cdef size_t n_members
    cdef uint32_t n_units  # with one after each line

    cdef void clear(self) noexcept nogil
    cdef void begin_line(self) noexcept nogil
    cdef bint end_line(self) noexcept nogil
    cdef void show_all(self) noexcept nogil
    cdef void show(self, size_t index) noexcept nogil
