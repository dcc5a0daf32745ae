cimport cython
from libc.stdint cimport int16_t, int64_t, uint8_t, uint16_t, uint32_t

from kyusu._native cimport LANES
from kyusu.lattice._own cimport Own
from kyusu.lattice._pairs cimport Pairs
from kyusu.lexicon._lexicon cimport Cell, Entry, Lexicon, Table


cdef enum:
    # The parts of a character's class. See CharClasses in lexicon/dictionary.py.
    CATEGORY_SET = 0x3FFFF
    PRIMARY_SHIFT = 18
    PRIMARY_MASK = 0x1F
    LENGTH_SHIFT = 26
    LENGTH_MASK = 0x0F
    GROUP_SHIFT = 30
    INVOKE_SHIFT = 31

    N_CATEGORIES = 18
    GAP = 1 << N_CATEGORIES - 1  # the category of skipped space, where space is also a word
    N_CATEGORY_SLOTS = 32
    N_PRICED_LENGTHS = 16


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
    bint has_forbidden


cdef struct Runs:
    # Keeps user words from cutting a run of letters or digits. See lexicon/user/packing.py.
    const uint8_t* spared_by  # by user word, alike within a surface; NULL if no word spares runs
    const uint8_t* alphabets  # by code point; 0 for a character of none, as the last is
    uint32_t last_code_point


cdef struct Category:
    bint invoke
    bint group
    uint32_t length


cdef struct RunRules:
    # Sets of categories. See [runs] in dicts/data/sudachi.toml.
    uint32_t unbroken
    uint32_t no_start
    uint32_t no_start_after
    uint32_t no_end_before


@cython.final
cdef class Tables:
    # Everything that a search reads. It never changes, so threads share it.
    cdef readonly object file
    cdef readonly object settings
    cdef readonly Lexicon words
    cdef readonly Lexicon unknown
    cdef readonly Lexicon user  # None without user words
    cdef const Table* user_table  # NULL then
    cdef Runs runs
    cdef const uint8_t* is_folded  # by word of `words`, or NULL; see lexicon/folding.py
    # Trained models may have these. `guesses` holds the entries of unknown words by shape and
    # ending (see `unknown_entries`), and `poc` the four of the tags B, I, E and S, in that order.
    cdef readonly Lexicon guesses
    cdef readonly Lexicon poc
    cdef Pairs pairs

    cdef Matrix matrix
    cdef object cost_bytes  # keeps its costs alive
    cdef const uint32_t* classes  # by code point; the last stands for all above
    cdef uint32_t last_code_point
    cdef uint32_t space_categories
    cdef Cell unknown_cells[N_CATEGORY_SLOTS]  # each category's entries in `unknown`

    cdef Entry boundary_entries[LANES]  # all zero
    cdef Own boundary  # of the start and the end of a sentence
    cdef bytes boundary_bytes

    cdef bint longest_wins_ties
    cdef bint unknown_by_runs
    cdef bint unknown_by_shared_runs
    cdef Category categories[N_CATEGORIES]  # these two are for that rule alone
    cdef RunRules run_rules
    cdef bint known_hides_unknown  # whether a word of the lexicon rules out one of the same span
    cdef bint space_splits_words
    cdef uint32_t max_group_chars
    cdef int64_t char_steps[N_CATEGORY_SLOTS]  # see Settings.unknown_length_costs
    cdef int64_t char_offsets[N_CATEGORY_SLOTS]
    cdef int16_t length_costs[N_CATEGORY_SLOTS][N_PRICED_LENGTHS]  # Settings.unknown_lengths
    cdef int64_t unknown_step
    cdef int64_t unknown_step_weight
    cdef bint whole_numbers
    cdef bint has_apart
    cdef uint32_t apart[N_CATEGORY_SLOTS]  # see Settings.apart

    cdef int _load_matrix(self) except -1
    cdef int _load_run_rules(self) except -1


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
    if tables.user_table != NULL and holds(tables.user_table, entry):
        return tables.user_table
    if tables.guesses is not None and holds(&tables.guesses.table, entry):
        return &tables.guesses.table
    if tables.poc is not None and holds(&tables.poc.table, entry):
        return &tables.poc.table
    return NULL
