from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

from kyusu.depend._scorer cimport MAX_WIDTH, Scorer
from kyusu.depend._stacks cimport N_TRANSITIONS, Stacks


cdef struct Candidate:
    int64_t score
    uint32_t place  # of its state in the beam
    int transition  # N_TRANSITIONS for a state that is final, and stays


cdef class Beam:
    # The best few states after some number of transitions, the best first.
    cdef Scorer scorer
    cdef Stacks stacks
    cdef bint swaps
    cdef uint32_t width
    cdef int64_t lead  # a state this far behind the best is dropped
    cdef uint32_t states[MAX_WIDTH]
    cdef uint32_t n_states
    cdef Candidate candidates[MAX_WIDTH * N_TRANSITIONS]
    cdef uint32_t n_candidates

    cdef int begin(self, const uint64_t* rows, uint32_t n_words) except -1 nogil
    cdef bint is_done(self) noexcept nogil
    cdef int advance(self, uint32_t width) except -1 nogil
    cdef uint32_t take(self, uint32_t state, Candidate candidate) except 0 nogil
    cdef int32_t handicap(self, uint32_t state, int transition) noexcept nogil
