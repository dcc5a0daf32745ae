cimport cython
from libc.stdint cimport uint8_t, uint32_t

from kyusu.text._rewriting cimport Rewriter


cdef enum Normalization:
    UNCHANGED
    MARKS
    NFKC


@cython.final
cdef class Sentence:
    # One line as the search sees it: a row of units, each a normalized code point.
    # The text is borrowed, and must be UTF-8. Positions run from 0 to n_units.
    cdef const char* text
    cdef uint32_t n_bytes
    cdef uint32_t n_units
    cdef uint32_t* chars  # n_units
    cdef uint32_t* byte_at  # n_units + 1 offsets into text

    # Unless `rewritten` is set, unit i is code point i and the two arrays below are stale.
    cdef bint rewritten
    cdef uint32_t* char_at  # n_units + 1 code point offsets
    cdef uint8_t* joined  # n_units + 1; set where no token may start or end

    cdef Normalization normalization
    cdef Rewriter rewriter  # takes the place of that; None for most models
    cdef uint32_t* folded  # by code point: what the model looks it up as
    cdef uint32_t n_folded  # higher ones stand for themselves
    cdef size_t capacity  # of the arrays, from their true start
    cdef size_t first  # how far past that start they now point, to leave room for earlier lines

    cdef void move_to(self, size_t first) noexcept nogil
    cdef int load(self, const char* text, size_t n_bytes) except -1 nogil
    cdef int _reserve(self, size_t n_units) except -1 nogil
    cdef inline uint32_t _fold(self, uint32_t code) noexcept nogil
    cdef int _follow_rewriter(self) except -1 nogil
    cdef int _rewrite(self) except -1 nogil
    cdef int _append_parts(
        self, uint32_t code, bint joined, uint32_t byte, uint32_t at
    ) except -1 nogil
    cdef int _append(self, uint32_t code, bint joined, uint32_t byte, uint32_t at) except -1 nogil
    cdef void _compose(self) noexcept nogil


cdef inline uint32_t char_offset(Sentence sentence, uint32_t position) noexcept nogil:
    return sentence.char_at[position] if sentence.rewritten else position


cdef inline bint is_added(Sentence sentence, uint32_t unit) noexcept nogil:
    """Tell whether a rewriter has made a unit from the same character as the one before it."""
    return sentence.rewriter is not None and sentence.byte_at[unit] == sentence.byte_at[unit + 1]


cdef inline bint is_joined(Sentence sentence, uint32_t position) noexcept nogil:
    return sentence.rewritten and sentence.joined[position]
