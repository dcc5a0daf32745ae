cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t

from kyusu.text._hashing cimport mix


cdef enum:
    COST_BITS = 16
    COST_MASK = (1 << COST_BITS) - 1
    MAX_PROBES = 64
    N_DISCOUNTS = 4096


@cython.final
cdef class Pairs:
    # The word bigram term of the interpolated model, in an open-addressed table. A slot is 0, or
    # the top bits of the pair's hash above the cost of that term.
    cdef object file
    cdef const uint64_t* slots
    cdef uint64_t mask
    # By the difference of two costs: how far below the lower one their probabilities' sum is.
    cdef int32_t discounts[N_DISCOUNTS]


cdef inline uint64_t word_key(uint64_t surface_hash, uint64_t tag) noexcept nogil:
    return mix(surface_hash, tag)


cdef inline uint64_t pair_hash(uint64_t before, uint64_t after) noexcept nogil:
    return (mix(before, after) | <uint64_t>1 << 63) >> COST_BITS


cdef inline int64_t with_pair(
    Pairs pairs, uint64_t before, uint64_t after, int64_t cost
) noexcept nogil:
    """Add the probability of one word following the other to the one that `cost` stands for."""
    cdef uint64_t wanted = pair_hash(before, after), slot, probe
    cdef int64_t own, lower, gap
    for probe in range(MAX_PROBES):
        slot = pairs.slots[wanted + probe & pairs.mask]
        if slot == 0:
            break
        if slot >> COST_BITS == wanted:
            own = slot & COST_MASK
            lower = min(own, cost)
            gap = max(own, cost) - lower
            return lower - pairs.discounts[gap] if gap < N_DISCOUNTS else lower
    return cost
