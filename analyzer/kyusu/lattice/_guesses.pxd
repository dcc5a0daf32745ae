# The entries that an unknown word may have.

from libc.stdint cimport uint32_t

from kyusu.lattice._candidates cimport Candidates
from kyusu.lattice._tables cimport primary_of
from kyusu.lexicon._lexicon cimport Cell, Entry, Table, code_of


cdef enum:
    # A set of categories is spelled as one character, modulo this. So it is in markov/unknown.py.
    N_SHAPES = 4093
    MAX_SHAPE_CHARS = 64


cdef inline uint32_t categories_in(const uint32_t* classes, size_t n_chars) noexcept nogil:
    """Return the set of the primary categories of a word's first characters."""
    cdef uint32_t found = 0
    cdef size_t i
    for i in range(min(n_chars, <size_t>MAX_SHAPE_CHARS)):
        found |= 1u << primary_of(classes[i])
    return found


cdef inline const Entry* unknown_entries(
    Candidates candidates, uint32_t start, uint32_t end, uint32_t* n_entries
) noexcept nogil:
    """Find the entries of the longest key that fits, or else those of the first category.

    A key is the first character's category, the set of all, and then the word backwards.
    """
    cdef uint32_t category = primary_of(candidates.classes[start]), index = 0, child, depth, code
    cdef const Cell* cell = &candidates.tables.unknown_cells[category]
    cdef const Entry* entries = candidates.tables.unknown.table.entries + cell.first
    n_entries[0] = cell.n_entries
    if candidates.tables.guesses is None:
        return entries
    cdef const Table* table = &candidates.tables.guesses.table
    for depth in range(end - start + 2):
        if depth == 0:
            code = category
        elif depth == 1:
            code = categories_in(candidates.classes + start, end - start) % N_SHAPES
        else:
            code = candidates.sentence.chars[end + 1 - depth]
        child = table.cells[index].base + code_of(table, code)
        if table.cells[child].parent != index:
            break
        index = child
        if table.cells[index].n_entries:
            entries = table.entries + table.cells[index].first
            n_entries[0] = table.cells[index].n_entries
    return entries
