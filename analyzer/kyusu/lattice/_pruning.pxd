# How both searches drop a predecessor that trails the cheapest too far ever to catch up.

from libc.stdint cimport INT16_MAX, int16_t, int64_t, uint32_t

from kyusu.lattice._tables cimport Matrix


cdef enum:
    STATE_BITS = 16
    STATE_MASK = (1 << STATE_BITS) - 1
    # No two connections differ by as much, so a node this far behind stays behind.
    HOPELESS = 1 << 20


cdef struct Ending:
    # The nodes that end at one position.
    int64_t cheapest  # the least standing
    uint32_t newest  # NONE if there is none


cdef struct Leader:
    # The cheapest of some nodes that end together.
    int64_t total
    const int16_t* slacks
    size_t n_slacks


cdef inline int64_t standing_of(int64_t total, uint32_t state) noexcept nogil:
    return total * (1 << STATE_BITS) | state


cdef inline Leader leader_of(const Matrix* matrix, int64_t standing) noexcept nogil:
    cdef size_t state = standing & STATE_MASK
    cdef size_t n_slacks = matrix.n_slack_ids if state < matrix.n_slack_ids else 0
    return Leader(standing >> STATE_BITS, matrix.slack + state * n_slacks, n_slacks)


cdef inline bint may_catch_up(int64_t total, size_t state, Leader leader) noexcept nogil:
    return state >= leader.n_slacks or (
        min(total - leader.total, <int64_t>INT16_MAX) <= leader.slacks[state]
    )
