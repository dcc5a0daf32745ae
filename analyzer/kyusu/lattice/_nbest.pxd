cimport cython
from libc.stdint cimport int64_t, uint32_t

from kyusu.lattice._lattice cimport Lattice
from kyusu.lattice._path cimport Path
from kyusu.lattice._search cimport Search


cdef struct Suffix:
    # A way from a node to the end of the sentence.
    int64_t cost  # of everything after the node
    int64_t estimate  # that plus the node's best total: the cost of the best path that ends so
    uint32_t node
    uint32_t rest  # the suffix from the next node on; NONE at the end of the sentence


@cython.final
cdef class NBest:
    cdef Lattice lattice
    cdef Search search
    cdef Suffix* suffixes
    cdef size_t n_suffixes
    cdef size_t suffix_capacity
    cdef uint32_t* heap  # of suffixes
    cdef size_t n_queued
    cdef size_t heap_capacity
    # MeCab's order among equal paths, and its totals: each word's is that of its own best path.
    cdef bint as_mecab

    cdef int begin(self, bint as_mecab) except -1 nogil
    cdef int next(self, Path path) except -1 nogil
    cdef int _push(self, uint32_t node, int64_t cost, uint32_t rest) except -1 nogil
    cdef uint32_t _pop(self) noexcept nogil
    cdef void _rise(self, size_t hole, uint32_t index) noexcept nogil
    cdef int _fill(self, uint32_t whole, Path path) except -1 nogil
