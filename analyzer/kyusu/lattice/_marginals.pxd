cimport cython
from libc.stdint cimport uint32_t

from kyusu.lattice._lattice cimport Lattice
from kyusu.lattice._path cimport Path
from kyusu.lattice._search cimport Search


cdef struct Sums:
    # Logs of the summed weights of the paths up to and including a node, and of those after it.
    double forward
    double backward


@cython.final
cdef class Marginals:
    cdef Lattice lattice
    cdef Search search
    cdef double theta  # a path weighs exp(-theta * cost)
    cdef Sums* sums  # by node
    cdef size_t capacity

    cdef int compute(self) except -1 nogil
    cdef double of_node(self, uint32_t node) noexcept nogil
    cdef double of_edge(self, uint32_t before, uint32_t after) noexcept nogil
    cdef void annotate(self, Path path) noexcept nogil
