cimport cython
from libc.stdint cimport uint32_t, uint64_t


cdef struct Items:
    const uint32_t* start
    uint32_t n_items


@cython.final
cdef class Lists:
    # Lists of numbers, each found by a hash. `pack_lists` of choices.py writes them.
    cdef object file  # keeps the memory alive
    cdef const uint64_t* keys  # in order
    cdef uint32_t* buckets  # by the top bits of a key, and one more: the first key that has them
    cdef int shift
    cdef const uint32_t* starts
    cdef const uint32_t* items

    cdef Items find(self, uint64_t key) noexcept nogil


cdef const uint32_t* load_starts(object file, str name, size_t n_lists) except NULL
cdef const uint32_t* load_items(object file, str name, size_t n_items, size_t limit) except NULL
