"""Edits that make one word of another: a lemma of a form, or the words of a multiword token."""

cimport cython
from libc.stdint cimport uint32_t
from libc.string cimport memcpy

from kyusu.classify._atoms cimport MAX_CHARS, to_lower, to_upper
from kyusu.classify._lists cimport load_items, load_starts

cdef enum:
    N_PIECES = 4
    N_CODE_POINTS = 0x110000

MAX_LETTERS = MAX_CHARS


@cython.final
cdef class Edits:
    def __init__(self, file, str name):
        self.file = file
        self.n_edits = max(len(file.array(f"{name}.starts", "I")) // N_PIECES, 1)
        cdef size_t n_pieces = N_PIECES * <size_t>self.n_edits
        self.starts = load_starts(file, f"{name}.starts", n_pieces)
        self.chars = load_items(file, f"{name}.items", self.starts[n_pieces], N_CODE_POINTS)

    cdef bint apply(self, uint32_t edit, const Letters* word, Letters* made) noexcept nogil:
        """Tell whether the word has the edit's old start and end, and the result has room."""
        cdef const uint32_t* at = self.starts + N_PIECES * <size_t>edit
        cdef size_t old_start = at[1] - at[0], new_start = at[2] - at[1]
        cdef size_t old_end = at[3] - at[2], new_end = at[4] - at[3]
        if old_start + old_end > word.n_chars:
            return False
        cdef size_t n_kept = word.n_chars - old_start - old_end
        if not (
            0 < new_start + n_kept + new_end <= MAX_CHARS
            and spells(word.chars + old_start + n_kept, self.chars + at[2], old_end)
            and spells(word.chars, self.chars + at[0], old_start)
        ):
            return False
        made.n_chars = 0
        append(made, self.chars + at[1], new_start)
        append(made, word.chars + old_start, n_kept)
        append(made, self.chars + at[3], new_end)
        return True


cdef inline bint spells(
    const uint32_t* chars, const uint32_t* small, size_t n_chars
) noexcept nogil:
    cdef size_t i
    for i in range(n_chars):
        if chars[i] != small[i] and to_lower(chars[i]) != small[i]:
            return False
    return True


cdef inline void append(Letters* word, const uint32_t* chars, size_t n_chars) noexcept nogil:
    memcpy(word.chars + word.n_chars, chars, n_chars * sizeof(uint32_t))
    word.n_chars += n_chars


cdef bint load_letters(Letters* word, const uint32_t* chars, size_t n_chars) noexcept nogil:
    """Tell whether the word is one that can be edited: not empty, and not too long."""
    word.n_chars = 0
    append(word, chars, min(n_chars, <size_t>MAX_CHARS))
    return 0 < n_chars <= MAX_CHARS


cdef Letters letters_of(str text) noexcept:
    cdef Letters word
    word.n_chars = min(len(text), MAX_CHARS)
    for i in range(word.n_chars):
        word.chars[i] = ord(text[i])
    return word


cdef void recase(Letters* word, int casing) noexcept nogil:
    cdef uint32_t i
    for i in range(word.n_chars if casing != AS_GIVEN else 0):
        if casing == CAPITALS or casing == CAPITALIZED and i == 0:
            word.chars[i] = to_upper(word.chars[i])
        else:
            word.chars[i] = to_lower(word.chars[i])


cdef int casing_of(const Letters* word) noexcept nogil:
    """Return the first of SMALL, CAPITALIZED and CAPITALS that a word is in, or else AS_GIVEN."""
    cdef uint32_t n_capitals = 0, n_small = 0, i
    for i in range(word.n_chars):
        n_capitals += to_lower(word.chars[i]) != word.chars[i]
        n_small += to_upper(word.chars[i]) != word.chars[i]
    if n_capitals == 0:
        return SMALL
    if n_capitals == 1 and to_lower(word.chars[0]) != word.chars[0]:
        return CAPITALIZED
    return AS_GIVEN if n_small else CAPITALS


def lowered(str text):
    """Return a text in lower case as the stages make it: a character at a time."""
    return text.lower() if text.isascii() else "".join([chr(to_lower(ord(c))) for c in text])
