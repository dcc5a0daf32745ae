# The one feature hasher. Model files depend on these values, so they can never change.

from libc.stdint cimport uint32_t, uint64_t


cdef inline uint64_t mix(uint64_t a, uint64_t b) noexcept nogil:
    """Hash two values, in order. The top bits are the best."""
    a = (a + 0x9E3779B97F4A7C15ULL) * 0xBF58476D1CE4E5B9ULL
    a = (a ^ a >> 29 ^ b) * 0x94D049BB133111EBULL
    return a ^ a >> 32


cdef inline uint64_t mix3(uint64_t a, uint64_t b, uint64_t c) noexcept nogil:
    return mix(mix(a, b), c)


cdef inline uint64_t hash_chars(const uint32_t* chars, size_t n_chars) noexcept nogil:
    """Hash a word by its length and at most 64 characters, so that a long one costs no more."""
    cdef uint64_t value = n_chars
    cdef size_t i
    for i in range(min(n_chars, <size_t>64)):
        value = (value ^ value >> 31 ^ <uint64_t>chars[i] << 8) * 0x9E3779B97F4A7C15ULL
    return value
