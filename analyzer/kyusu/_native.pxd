# Scratch memory, and the helpers of _native.h.

from libc.stdint cimport int16_t, int32_t, uint32_t, uint64_t
from libc.stdlib cimport realloc


cdef extern from "kyusu/_native.h" nogil:
    # The index that points nowhere.
    const uint32_t NONE "UINT32_MAX"

    enum: LANES "KYUSU_LANES"

    void prefetch "kyusu_prefetch"(const void* address)
    int lowest_bit "kyusu_lowest_bit"(uint64_t word)
    uint32_t count_bits "kyusu_count_bits"(uint32_t word)
    void add_rows "kyusu_add_rows"(
        const int16_t* rows, size_t width, const uint32_t* listed, size_t n_listed, int32_t* sums
    )
    void difference_range "kyusu_difference_range"(
        const int16_t* a, const int16_t* b, size_t n, int* least, int* greatest
    )
    void copy_loosely "kyusu_copy_loosely"(char* to, const char* source, size_t n, size_t stride)
    uint64_t find_commas "kyusu_find_commas"(const char* text, size_t n, uint64_t* odd)


cdef inline uint32_t or_zero(uint32_t value, bint is_wanted) noexcept nogil:
    """Return `value` if `is_wanted`, which is 0 or 1, and else 0. It takes no branch."""
    return value & -<uint32_t>is_wanted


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
