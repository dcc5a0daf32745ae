cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t

from kyusu.lattice._constraints cimport Constraints
from kyusu.lattice._tables cimport CATEGORY_SET, Runs, Tables
from kyusu.text._sentence cimport Sentence


# What holds at a position, which is the gap before the unit of that number.
cdef enum:
    JOINED = 1  # no word starts or ends here
    APART = 2  # no spelled-out word goes on across it
    RUN_START = 4  # under ChaSen's or Sudachi's rule for unknown words
    AMONG_SPACES = 8  # it has white space on both sides, and no word is known to end here
    LINE_END = 16  # the unit stands between two lines of a batch
    WITHIN_ASCII = 32  # between two ASCII letters or two ASCII digits of the text as given
    NO_UNKNOWN = 64  # an unknown word starts here only as a last resort


cdef enum:
    MAX_LINES = 64  # in a batch


cdef struct CharCosts:
    # What the character model says of one unit, by its position in its word.
    int32_t emission[4]  # of a POC node
    int32_t spelling[4]  # added to any word but a user's that has the unit so
    int64_t interior_before  # the sum of spelling[INTERIOR] over the units before it


@cython.final
cdef class Line:
    # All that is known of a line before the search. A stage's `prepare` may add to it.
    cdef readonly Tables tables
    cdef Sentence sentence
    cdef Constraints constraints
    cdef uint32_t* classes  # of each unit, then 0
    cdef uint8_t* marks  # of each position
    cdef CharCosts* char_costs  # by unit; NULL without a character model
    cdef bint has_char_costs  # set by the stage that fills them in
    cdef size_t capacity  # of those arrays, from their true start
    cdef size_t first  # how far past that start they now point
    cdef bint ends_in_space

    # Of all the lines of a batch. See _batch.pyx.
    cdef bint has_joins  # whether any position may be JOINED
    cdef bint has_long_spaces  # whether any is AMONG_SPACES
    cdef uint32_t line_ends[MAX_LINES]
    cdef uint32_t n_line_ends

    cdef void move_to(self, size_t first) noexcept nogil
    cdef int classify(self) except -1 nogil


cdef inline bint is_space(Line line, uint32_t unit) noexcept nogil:
    return line.classes[unit] & line.tables.space_categories != 0


cdef inline uint32_t next_character(const uint8_t* marks, uint32_t position) noexcept nogil:
    position += 1
    while marks[position] & JOINED:
        position += 1
    return position


cdef inline uint32_t skip_space(Line line, uint32_t position, uint32_t limit) noexcept nogil:
    """Return where a word starts that follows `position`; `limit` if only space is left."""
    cdef uint32_t categories = line.tables.space_categories
    while position < limit and line.classes[position] & categories:
        categories = line.classes[position] & CATEGORY_SET
        position = next_character(line.marks, position)
    return position


cdef inline bint cuts_run(Line line, uint32_t word, uint32_t start, uint32_t end) noexcept nogil:
    """Tell whether a user word that must spare runs cuts one, as "cat" does in "catalog"."""
    cdef const uint8_t* spared_by = line.tables.runs.spared_by
    return spared_by != NULL and spared_by[word] and (
        is_within_run(line, start) or is_within_run(line, end)
    )


cdef inline bint is_within_run(Line line, uint32_t position) noexcept nogil:
    if not 0 < position < line.sentence.n_units:
        return False
    cdef const Runs* runs = &line.tables.runs
    cdef const uint32_t* chars = line.sentence.chars + position - 1
    cdef uint8_t before = runs.alphabets[min(chars[0], runs.last_code_point)]
    return before != 0 and before == runs.alphabets[min(chars[1], runs.last_code_point)]
