cimport cython
from libc.stdint cimport int16_t, int32_t, uint16_t, uint32_t, uint64_t

from kyusu.classify._features cimport MAX_FEATURES
from kyusu.depend._stacks cimport Action, Stacks
from kyusu.depend._view cimport MAX_VALUES, View


cdef enum:
    MAX_WIDTH = 64  # of the beam
    MAX_RELATIONS = 512
    # A feature's weights start at a multiple of this: one for each transition, or for each
    # relation. Those of relations run on into other features' places, as hashed weights may.
    GROUP = 4
    LANES = 2 * GROUP  # the same for relations, whose weights are added so many at a time
    ONE = 256  # the weight that stands for 1
    N_MEMOS = 1 << 10


cdef struct Naming:
    # The two best relations for an arc with certain features.
    uint64_t fingerprint
    int32_t scores[2]
    uint16_t relations[2]


@cython.final
cdef class Scorer:
    # Scores the actions of several states at a time, so that their cache misses overlap.
    cdef View view
    cdef Stacks stacks
    cdef const int16_t* weights  # 2 ** bits groups, and then MAX_RELATIONS more weights
    cdef int bits
    cdef uint32_t n_relations
    cdef const uint64_t* rows  # of the sentence's words
    cdef uint32_t n_words
    cdef uint64_t salt  # another for each sentence, so that old memos never match

    cdef uint64_t windows[MAX_WIDTH * MAX_VALUES]
    cdef uint32_t slots[MAX_WIDTH * MAX_FEATURES]
    cdef int32_t sums[MAX_WIDTH * GROUP]  # by state, then by transition
    cdef Naming memos[N_MEMOS]

    cdef void begin(self, const uint64_t* rows, uint32_t n_words) noexcept nogil
    cdef void score(self, const uint32_t* states, size_t n_states) noexcept nogil
    cdef size_t relation_slots(self, size_t place, int transition, uint32_t* slots) noexcept nogil
    cdef const Naming* name(self, size_t place, int transition) noexcept nogil
