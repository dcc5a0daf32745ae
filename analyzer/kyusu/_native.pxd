# Scratch memory, and the helpers of _native.h.

from libc.stdint cimport int16_t, uint32_t, uint64_t
from libc.stdlib cimport realloc


cdef extern from "kyusu/_native.h" nogil:
    # The index that points nowhere.
    const uint32_t NONE "UINT32_MAX"

    void prefetch "kyusu_prefetch"(const void* address)
    int lowest_bit "kyusu_lowest_bit"(uint64_t word)
    void difference_range "kyusu_difference_range"(
        const int16_t* a, const int16_t* b, size_t n, int* least, int* greatest
    )
    size_t find_comma "kyusu_find_comma"(const char* text, size_t start, size_t end)


cdef inline uint32_t count_bits(uint32_t word) noexcept nogil:
    word -= word >> 1 & 0x55555555u
    word = (word & 0x33333333u) + (word >> 2 & 0x33333333u)
    return ((word + (word >> 4)) & 0x0F0F0F0Fu) * 0x01010101u >> 24


cdef inline int resize(void* pointer, size_t n_bytes) except -1 nogil:
    """Resize the block that `*pointer` owns. After a failure it still owns the old one."""
    cdef void* block = realloc((<void**>pointer)[0], n_bytes + 1)
    if block == NULL:
        with gil:
            raise MemoryError()
    (<void**>pointer)[0] = block
    return 0


cdef inline int reserve(
    void* pointer, size_t* capacity, size_t n_items, size_t item_size
) except -1 nogil:
    """Make room for `n_items` in the array that `*pointer` owns, keeping what it holds."""
    if n_items > capacity[0]:
        resize(pointer, (n_items + n_items // 2) * item_size)
        capacity[0] = n_items + n_items // 2
    return 0
