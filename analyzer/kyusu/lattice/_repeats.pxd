cimport cython
from libc.stdint cimport uint64_t

from kyusu.lattice._path cimport Path


@cython.final
cdef class Repeats:
    cdef uint64_t* seen  # the hashes of paths, in an open-addressed table; 0 is an empty slot
    cdef size_t n_slots
    cdef size_t capacity

    cdef int begin(self, size_t n_paths) except -1 nogil
    cdef bint is_new(self, Path path) noexcept nogil
    cdef void drop_words(self, Path words) noexcept nogil
