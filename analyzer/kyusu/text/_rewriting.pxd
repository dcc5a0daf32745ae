cimport cython
from libc.stdint cimport uint8_t, uint16_t, uint32_t, uint64_t


cdef struct Units:
    # The arrays of a `Sentence`. The offsets have one item more than there are units.
    uint32_t* chars
    uint32_t* byte_at
    uint32_t* char_at
    size_t size


cdef struct Rule:
    uint16_t first  # of its replacement in `pool`
    uint8_t length  # of that; 0 if the character stands for itself
    uint8_t roles


@cython.final
cdef class Rewriter:
    cdef Rule* rules  # by code point; the last stands for all higher ones
    cdef uint32_t last_code_point
    cdef uint32_t* pool
    cdef uint64_t* pairs  # sorted; each has the two characters, and then the one that they make
    cdef size_t n_pairs
    cdef uint32_t long_mark
    cdef uint32_t opening, closing
    cdef size_t longest_reading

    cdef size_t room_for(self, const uint32_t* chars, size_t n_chars) noexcept nogil
    cdef bint apply(self, Units* units) noexcept nogil
