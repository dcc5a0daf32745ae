"""Maximum matching, the simplest baseline: from left to right, always the longest word."""

cimport cython
from libc.stdint cimport uint32_t

from kyusu.lattice._constraints cimport FORCED, INSIDE
from kyusu.lattice._line cimport JOINED, Line, next_character, skip_space
from kyusu.lattice._stage cimport Stage
from kyusu.lexicon._lexicon cimport Table, child_of


@cython.final
cdef class MaximumMatching(Stage):
    """Fixes the words, and leaves their tags to the search."""

    cdef int prepare(self) except -1 nogil:
        if self.line.constraints.active:
            return 0
        cdef uint32_t n_units = self.line.sentence.n_units, end, i
        cdef uint32_t start = skip_space(self.line, 0, n_units)
        self.line.constraints.clear()
        while start < n_units:
            end = max(
                next_character(self.line.marks, start),
                longest_end(&self.tables.words.table, self.line, start),
                longest_end(self.tables.user_table, self.line, start),
            )
            for i in range(start + 1, end):
                self.line.constraints.positions[i].boundary = INSIDE
            self.line.constraints.positions[end].boundary = FORCED
            start = skip_space(self.line, end, n_units)
        self.line.constraints.finish()
        return 0


cdef uint32_t longest_end(const Table* table, Line line, uint32_t start) noexcept nogil:
    cdef uint32_t cell = 0, longest = 0, unit
    for unit in range(start, line.sentence.n_units if table != NULL else 0):
        cell = child_of(table, cell, line.sentence.chars[unit])
        if cell == 0:
            break
        if table.cells[cell].n_entries and not line.marks[unit + 1] & JOINED:
            longest = unit + 1
    return longest
