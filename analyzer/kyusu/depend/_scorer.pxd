cimport cython
from libc.stdint cimport int16_t, int32_t, uint16_t, uint32_t, uint64_t

from kyusu.depend._stacks cimport Stacks
from kyusu.depend._view cimport MAX_TEMPLATES, MAX_VALUES, View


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
    # The best relation for an arc with certain features.
    uint64_t fingerprint
    uint32_t relation


@cython.final
cdef class Scorer:
    # Scores the transitions of several states at a time, so that their cache misses overlap.
    cdef View view
    cdef Stacks stacks
    cdef const int16_t* weights  # 2 ** bits groups, and then MAX_RELATIONS more weights
    cdef int bits
    cdef uint32_t n_relations
    cdef const uint64_t* rows  # of the sentence's words
    cdef uint32_t n_words
    cdef uint64_t salt  # another for each sentence, so that old memos never match

    cdef uint64_t windows[MAX_WIDTH * MAX_VALUES]
    cdef uint32_t slots[MAX_WIDTH * MAX_TEMPLATES]
    cdef int32_t sums[MAX_WIDTH * GROUP]  # by state, then by transition
    cdef int32_t relation_sums[MAX_RELATIONS]
    cdef Naming memos[N_MEMOS]

    cdef void begin(self, const uint64_t* rows, uint32_t n_words) noexcept nogil
    cdef void read(self, uint32_t state, size_t place) noexcept nogil
    cdef void score(self, const uint32_t* states, size_t n_states) noexcept nogil
    cdef uint64_t relation_slots(self, size_t place, int arc, uint32_t* slots) noexcept nogil
    cdef uint32_t best_relation(self, const uint32_t* slots) noexcept nogil
    cdef uint32_t name(self, size_t place, int arc) noexcept nogil
