cimport cython
from libc.stdint cimport int16_t, int64_t, uint16_t, uint32_t

from kyusu.lattice._pairs cimport Pairs
from kyusu.lexicon._lexicon cimport Cell, Entry, Lexicon, Table, Text


cdef enum:
    # The parts of a character's class. See CharClasses in lexicon/dictionary.py.
    CATEGORY_SET = 0x3FFFF
    PRIMARY_SHIFT = 18
    PRIMARY_MASK = 0x1F
    LENGTH_SHIFT = 26
    LENGTH_MASK = 0x0F
    GROUP_SHIFT = 30
    INVOKE_SHIFT = 31
    # Set for each position of a line, never in the model.
    JOINED = 1 << 23  # no word ends before it
    RUN_START = 1 << 24
    APART = 1 << 25  # no word of POC nodes goes on into it

    N_CATEGORY_SLOTS = 32


# The position of a character in its word. An ordinary node is a WHOLE_WORD.
cdef enum Poc:
    BEGIN
    INTERIOR
    END
    SINGLE
    WHOLE_WORD


cdef struct Matrix:
    # State x left id -> cost, next state. See Connections in lexicon/dictionary.py.
    const int16_t* costs  # n_right_ids rows of n_left_ids
    uint32_t n_left_ids
    uint32_t n_right_ids
    # The next state after left id l is branches[(l - first_branching) * n_right_ids + state].
    uint32_t first_branching
    const uint16_t* branches
    # slack[a * n_slack_ids + b]: the most that state b can save over a on the next connection.
    const int16_t* slack
    uint32_t n_slack_ids
    bint has_forbidden


@cython.final
cdef class Tables:
    # Everything that a search reads. It never changes, so threads share it.
    cdef readonly object file
    cdef readonly object settings
    cdef readonly Lexicon words
    cdef readonly Lexicon unknown
    cdef readonly Lexicon user  # None without user words
    # Trained models may have these. `guesses` holds the entries of unknown words by shape and
    # ending (see `guess_cell`), and `poc` the four of the tags B, I, E and S, in that order.
    cdef readonly Lexicon guesses
    cdef readonly Lexicon poc
    cdef Pairs pairs

    cdef Matrix matrix
    cdef const uint32_t* classes  # by code point; the last stands for all above
    cdef uint32_t last_code_point
    cdef uint32_t space_categories
    cdef Cell unknown_cells[N_CATEGORY_SLOTS]  # each category's entries in `unknown`

    cdef Text boundary_features
    cdef bytes boundary_bytes

    cdef bint longest_wins_ties
    cdef bint unknown_by_runs
    cdef bint known_hides_run
    cdef bint space_splits_words
    cdef uint32_t max_group_chars
    cdef bint prices_length  # whether an unknown word's cost depends on its length
    cdef int64_t char_steps[N_CATEGORY_SLOTS]  # see Settings.unknown_length_costs
    cdef int64_t char_offsets[N_CATEGORY_SLOTS]
    cdef int64_t unknown_step
    cdef int64_t unknown_step_weight

    cdef int _load_matrix(self) except -1


cdef inline uint32_t class_of(Tables tables, uint32_t code_point) noexcept nogil:
    return tables.classes[min(code_point, tables.last_code_point)] & ~(JOINED | RUN_START | APART)


cdef inline uint32_t primary_of(uint32_t char_class) noexcept nogil:
    return char_class >> PRIMARY_SHIFT & PRIMARY_MASK


cdef inline uint32_t next_state(
    const Matrix* matrix, uint32_t state, const Entry* entry
) noexcept nogil:
    if entry.left < matrix.first_branching:
        return entry.right
    return matrix.branches[
        <size_t>(entry.left - matrix.first_branching) * matrix.n_right_ids + state
    ]


cdef inline bint holds(const Table* table, const Entry* entry) noexcept nogil:
    return table.entries <= entry < table.entries + table.n_words


cdef inline const Table* table_of(Tables tables, const Entry* entry) noexcept nogil:
    """Return the word list that `entry` is from, or NULL for an invented one."""
    if holds(&tables.words.table, entry):
        return &tables.words.table
    if holds(&tables.unknown.table, entry):
        return &tables.unknown.table
    if tables.user is not None and holds(&tables.user.table, entry):
        return &tables.user.table
    if tables.guesses is not None and holds(&tables.guesses.table, entry):
        return &tables.guesses.table
    if tables.poc is not None and holds(&tables.poc.table, entry):
        return &tables.poc.table
    return NULL
