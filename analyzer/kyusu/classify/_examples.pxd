cimport cython
from libc.stdint cimport int32_t, uint32_t, uint64_t

from kyusu.classify._features cimport Features


cdef struct Example:
    size_t first  # in `items`
    uint32_t n_items
    uint32_t n_paired
    int32_t label


@cython.final
cdef class Examples:
    # Training examples, in the order added.
    cdef uint64_t* items
    cdef size_t n_items
    cdef size_t item_capacity
    cdef Example* examples
    cdef size_t n_examples
    cdef size_t example_capacity

    cdef int add(self, const Features* features, int32_t label) except -1 nogil
