cimport cython
from libc.stdint cimport uint32_t

from kyusu.classify._atoms cimport MAX_CHARS


cdef enum:
    NO_CHANGE = 0  # the first edit


cdef enum Casing:
    AS_GIVEN  # the letters that the edit keeps stay as they are, and those it adds are small
    SMALL
    CAPITALIZED
    CAPITALS
    N_CASINGS


cdef struct Letters:
    uint32_t n_chars
    uint32_t chars[MAX_CHARS]


@cython.final
cdef class Edits:
    # Each replaces the start and the end of a word. They are in lower case, and match any case.
    cdef object file  # keeps the memory alive
    cdef readonly uint32_t n_edits
    cdef const uint32_t* starts  # in `chars`, of each edit's old and new start and old and new end
    cdef const uint32_t* chars

    cdef bint apply(self, uint32_t edit, const Letters* word, Letters* made) noexcept nogil


cdef bint load_letters(Letters* word, const uint32_t* chars, size_t n_chars) noexcept nogil
cdef Letters letters_of(str text) noexcept
cdef void recase(Letters* word, int casing) noexcept nogil
cdef int casing_of(const Letters* word) noexcept nogil
