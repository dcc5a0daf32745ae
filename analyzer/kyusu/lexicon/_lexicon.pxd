cimport cython
from libc.stdint cimport int32_t, uint16_t, uint32_t


cdef struct Cell:
    # A node of the double array. Its child by a character is cell `base + code`, if that cell's
    # `parent` points back. The root is cell 0; any other cell with base 0 has no child.
    uint32_t base
    uint32_t parent
    # The entries whose surface ends here. The first `n_live` are those that can be on a best path.
    uint32_t first
    uint16_t n_live
    uint16_t n_entries


cdef extern from "kyusu/_native.h":
    ctypedef struct Entry "kyusu_entry":
        # Context ids as the engine numbers them, not as the dictionary does.
        uint16_t left
        uint16_t right
        int32_t cost
        # Its place in the dictionary's order, within the same range as the cell's entries.
        uint32_t word


cdef struct WordIds:
    # As the dictionary numbers them.
    uint16_t left
    uint16_t right
    uint16_t pos


cdef struct Text:
    const char* start  # not NUL-ended
    uint32_t n_bytes


cdef struct Pool:
    const uint32_t* offsets  # one more than there are strings; NULL if the pool is absent
    const char* text


cdef struct Table:
    # Once `Lexicon.check` has passed, every index in these arrays is within its target.
    const uint32_t* codes  # by code point; 0 for a character that no word has, as the last is
    uint32_t last_code_point
    const Cell* cells
    const Entry* entries
    uint32_t n_words
    const WordIds* ids  # by word
    Pool features
    Pool details


@cython.final
cdef class Lexicon:
    cdef Table table
    cdef uint32_t n_cells
    cdef object file  # keeps the memory alive
    cdef object entry_bytes  # likewise
    cdef str name

    cdef const Cell* find(self, str surface)


cdef const void* address_of(object view) except NULL
cdef object lane_safe(object file, object section, size_t n_bytes_after)
cdef Pool load_pool(object file, str name, size_t n_strings) except *
cdef bint is_sound_pool(Pool pool, size_t n_strings) noexcept nogil


cdef inline uint32_t code_of(const Table* table, uint32_t code_point) noexcept nogil:
    return table.codes[min(code_point, table.last_code_point)]


cdef inline uint32_t child_of(
    const Table* table, uint32_t cell, uint32_t code_point
) noexcept nogil:
    """Take one step in the trie. Return 0, which is the root, if it leads nowhere."""
    cdef uint32_t child = table.cells[cell].base + code_of(table, code_point)
    return child if table.cells[child].parent == cell else 0


cdef inline const Cell* find_word(
    const Table* table, const uint32_t* chars, size_t n_chars
) noexcept nogil:
    """Return the cell of a surface that has entries, or NULL."""
    cdef uint32_t cell = 0
    cdef size_t i
    for i in range(n_chars):
        cell = child_of(table, cell, chars[i])
        if cell == 0:
            return NULL
    return table.cells + cell if table.cells[cell].n_entries else NULL


cdef inline Text pool_text(Pool pool, uint32_t index) noexcept nogil:
    if pool.offsets == NULL:
        return Text(NULL, 0)
    return Text(pool.text + pool.offsets[index], pool.offsets[index + 1] - pool.offsets[index])


cdef inline str decode_text(Text text):
    return text.start[:text.n_bytes].decode("utf-8", "replace") if text.n_bytes else ""
