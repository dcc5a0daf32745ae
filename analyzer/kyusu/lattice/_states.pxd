cimport cython
from libc.stdint cimport uint32_t

from kyusu.lattice._spans cimport Spans
from kyusu.lattice._tables cimport Matrix


cdef struct Chain:
    # The spans that arrive at one junction, oldest first.
    uint32_t first  # NONE if there is none
    uint32_t last


@cython.final
cdef class States:
    cdef const Matrix* matrix
    cdef Spans given
    cdef Chain* chains  # by junction, from the stretch's first
    cdef size_t n_chains
    cdef size_t chain_capacity
    cdef uint32_t first_junction
    cdef uint32_t* following  # by span, from the first pending one: the next in its chain
    cdef size_t following_capacity
    cdef size_t first_pending

    cdef int split(
        self, Spans* spans, size_t first_pending, size_t first_new, uint32_t first, uint32_t end
    ) except -1 nogil
