# The features of one example, and the slots of the weight table that they and their pairs use.

from libc.stdint cimport uint32_t, uint64_t

from kyusu.text._hashing cimport mix


cdef enum:
    MAX_FEATURES = 256  # any more are dropped
    MAX_PAIRED = 96
    MAX_SLOTS = MAX_FEATURES + MAX_PAIRED * (MAX_PAIRED - 1) // 2


cdef struct Features:
    # Under the second-order kernel, each two of the first `n_paired` also count as a feature.
    uint32_t n_items
    uint32_t n_paired
    uint64_t items[MAX_FEATURES]


cdef inline void clear(Features* features) noexcept nogil:
    features.n_items = features.n_paired = 0


cdef inline void add(Features* features, uint64_t kind, uint64_t value) noexcept nogil:
    """Add the feature that says: the property `kind` has this value."""
    if features.n_items < MAX_FEATURES:
        features.items[features.n_items] = mix(kind, value) | 1
        features.n_items += 1


cdef inline void end_paired(Features* features) noexcept nogil:
    """Mark the features so far as those that the kernel combines."""
    features.n_paired = min(features.n_items, <uint32_t>MAX_PAIRED)


cdef inline void put_in_group(Features* features, uint64_t group) noexcept nogil:
    """Groups share no feature, so they are separate classifiers in one table."""
    cdef size_t i
    for i in range(features.n_items):
        features.items[i] = mix(group, features.items[i]) | 1


cdef inline size_t find_slots(
    const uint64_t* items, size_t n_items, size_t n_paired, int bits, uint32_t* slots
) noexcept nogil:
    """Write a slot for each feature and then each pair, and count them."""
    cdef size_t i, k, n_slots = n_items
    cdef int shift = 64 - bits
    for i in range(n_items):
        slots[i] = items[i] >> shift
    for i in range(1, n_paired):
        for k in range(i):
            # A product is the same in either order, and its top bits depend on all of both.
            slots[n_slots + k] = items[i] * items[k] >> shift
        n_slots += i
    return n_slots
