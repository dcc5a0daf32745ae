cimport cython
from libc.stdint cimport uint16_t, uint32_t, uint64_t

from kyusu.lattice._line cimport Line
from kyusu.lattice._path cimport Token
from kyusu.lexicon._lexicon cimport Cell, Table, Text


cdef extern from "Python.h" nogil:
    uint32_t to_lower "Py_UNICODE_TOLOWER"(uint32_t code_point)
    uint32_t to_upper "Py_UNICODE_TOUPPER"(uint32_t code_point)


cdef enum:
    MAX_CHARS = 64  # of a word, that are read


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
    UPPER_TAGS
    STEM
    # Set by `describe_token` alone.
    LEMMA
    FEATS
    CASE
    VERB_FORM
    # Set by the stage, not by `describe`.
    CHOSEN
    RANK
    GAP
    CAPITALS
    PAIRING
    N_ATOMS


cdef struct TagParts:
    # Numbers that are equal where two tags share their POS, its top level, or their form.
    uint16_t pos
    uint16_t top
    uint16_t form


cdef struct Spelling:
    # A word as the search spells it, and the class of each character.
    const uint32_t* chars
    const uint32_t* classes
    uint32_t n_chars


@cython.final
cdef class Describer:
    # Fills rows of atoms for the words of a line.
    cdef Line line
    cdef const TagParts* parts  # by tag, which is a word's POS id
    cdef uint32_t n_tags
    cdef uint32_t lemma_field  # MAX_FIELDS if there is none
    cdef uint32_t form_chars[MAX_CHARS]  # of the last token that had its own form
    cdef uint32_t form_classes[MAX_CHARS]

    cdef void describe(
        self,
        uint32_t start,
        uint32_t end,
        const Table* table,
        uint32_t word,
        uint64_t used,
        uint64_t* row,
    ) noexcept nogil
    cdef void describe_token(self, const Token* token, uint64_t used, uint64_t* row) noexcept nogil
    cdef Spelling spell(self, const Token* token) noexcept nogil
    cdef const Cell* find(self, uint32_t start, uint32_t end, bint lower) noexcept nogil
    cdef const Cell* look_up(self, Spelling word, bint lower) noexcept nogil
    cdef uint32_t tag_of(self, const Table* table, uint32_t word) noexcept nogil
    cdef uint32_t count_tags(self, const Cell* cell) noexcept nogil
    cdef uint32_t count_of(self, uint32_t word) noexcept nogil


cdef uint64_t hash_text(Text text) noexcept nogil
cdef void describe_feats(Text feats, uint64_t used, uint64_t* row) noexcept nogil


cdef inline void describe_nothing(uint64_t* row) noexcept nogil:
    """Fill the row of a position outside the sentence."""
    cdef size_t atom
    for atom in range(<size_t>N_ATOMS):
        row[atom] = 0
