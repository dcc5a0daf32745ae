cimport cython
from libc.stdint cimport uint16_t, uint32_t, uint64_t

from kyusu.lattice._line cimport Line
from kyusu.lexicon._lexicon cimport Cell, Table


# What templates can ask of a word, in the order of ATOM_NAMES.
cdef enum Atom:
    WORD
    LOWER
    SHAPE
    KINDS
    LENGTH
    PREFIX1
    PREFIX2
    PREFIX3
    PREFIX4
    SUFFIX1
    SUFFIX2
    SUFFIX3
    SUFFIX4
    BEFORE
    AFTER
    TAG
    POS
    TOP
    FORM
    SEEN
    TAGS
    LOWER_TAGS
    # Set by the stage, not by `describe`.
    CHOSEN
    RANK
    GAP
    N_ATOMS


cdef struct TagParts:
    # Numbers that are equal where two tags share their POS, its top level, or their form.
    uint16_t pos
    uint16_t top
    uint16_t form


@cython.final
cdef class Describer:
    # Fills rows of atoms for the words of a line.
    cdef Line line
    cdef const TagParts* parts  # by tag, which is a word's POS id
    cdef uint32_t n_tags

    cdef void describe(
        self,
        uint32_t start,
        uint32_t end,
        const Table* table,
        uint32_t word,
        uint64_t used,
        uint64_t* row,
    ) noexcept nogil
    cdef const Cell* find(self, uint32_t start, uint32_t end, bint lower) noexcept nogil
    cdef uint32_t tag_of(self, const Table* table, uint32_t word) noexcept nogil
    cdef uint32_t count_tags(self, const Cell* cell) noexcept nogil
    cdef uint32_t count_of(self, uint32_t word) noexcept nogil


cdef inline void describe_nothing(uint64_t* row) noexcept nogil:
    """Fill the row of a position outside the sentence."""
    cdef size_t atom
    for atom in range(<size_t>N_ATOMS):
        row[atom] = 0
