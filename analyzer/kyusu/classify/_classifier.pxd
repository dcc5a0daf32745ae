cimport cython
from libc.stdint cimport int16_t, int32_t, uint16_t, uint32_t

from kyusu.classify._features cimport MAX_SLOTS, Features


cdef enum:
    MAX_WIDTH = 8


cdef enum Method:
    HIGHEST_SUM  # one output a class: one-versus-rest SVMs, maximum entropy, or one binary SVM
    MOST_VOTES  # one output for each two classes: pairwise SVMs
    SUREST_FEATURE  # one output a class, and the greatest weight counts: a decision list


cdef struct Block:
    # 32 slots. Most are empty after pruning, and the rest number their rows in order.
    uint32_t kept  # a bit for each slot
    uint32_t first_row


@cython.final
cdef class Classifier:
    # A mapped table of weights with scratch space, so each worker needs its own.
    # Output k of a feature in slot s is item k % width of the row of slot s + k // width.
    cdef object file
    cdef str name
    cdef const Block* blocks
    cdef size_t n_blocks
    cdef const int16_t* rows  # row 0 is all zero
    cdef size_t n_rows
    cdef int bits
    cdef uint32_t width
    cdef bint uses_pairs
    cdef Method method
    cdef readonly uint32_t n_classes
    cdef readonly uint32_t n_outputs
    cdef readonly double scale  # what a weight of 1 stands for

    cdef uint32_t slots[MAX_SLOTS]
    cdef uint32_t found[MAX_SLOTS]
    cdef size_t n_slots
    cdef int32_t* sums  # by output
    cdef double* merits  # by class; after `choose`, higher is better among the candidates

    cdef void expect(self, const Features* features) noexcept nogil
    cdef void score_rows(
        self, uint32_t* slots, size_t n_examples, size_t n_slots, int32_t* sums
    ) noexcept nogil
    cdef int32_t score_alone(self, const Features* features) noexcept nogil
    cdef void load(self, const Features* features) noexcept nogil
    cdef void sum_group(self, uint32_t group) noexcept nogil
    cdef const int32_t* score(self, const Features* features) noexcept nogil
    cdef uint32_t choose(
        self, const Features* features, const uint16_t* candidates, uint32_t n_candidates
    ) noexcept nogil


cdef inline uint32_t pair_output(uint32_t a, uint32_t b) noexcept nogil:
    """Return the output that is positive for the greater of two classes."""
    return max(a, b) * (max(a, b) - 1) // 2 + min(a, b)
