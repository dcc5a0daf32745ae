cimport cython
from libc.stdint cimport int64_t, uint8_t, uint16_t, uint32_t

from kyusu._native cimport NONE
from kyusu.lattice._tables cimport (
    CATEGORY_SET,
    GROUP_SHIFT,
    INVOKE_SHIFT,
    JOINED,
    LENGTH_MASK,
    LENGTH_SHIFT,
    RUN_START,
    Tables,
    primary_of,
)
from kyusu.lexicon._lexicon cimport Entry, Table
from kyusu.text._sentence cimport Sentence


cdef enum:
    WINDOW = 256  # positions that are looked up together
    MAX_UNKNOWN_SPANS = 16  # a group, and 15 lengths


cdef struct Match:
    # A surface of the lexicon found in the line.
    const Entry* entries
    uint32_t end
    uint32_t shorter  # the next match with the same start, or NONE
    uint16_t n_live
    uint16_t n_entries


cdef struct Matcher:
    # The matches of one lexicon that start within the current window.
    const Table* table  # NULL for an absent lexicon
    uint32_t* codes  # the line's units as the trie numbers them, then 0
    size_t code_capacity
    Match* matches
    size_t match_capacity
    uint32_t longest[WINDOW]  # by start, from the window's: an index into matches, or NONE


cdef struct Runs:
    # Keeps user words from cutting a run of letters or digits. See lexicon/user/packing.py.
    const uint8_t* spared_by  # by user word, alike within a surface; NULL if no word spares runs
    const uint8_t* alphabets  # by code point; 0 for a character of none, as the last is
    uint32_t last_code_point


@cython.final
cdef class Candidates:
    # The words that may start at each position of a line. Ask for starts in rising order.
    cdef Tables tables
    cdef Sentence sentence
    cdef uint32_t* classes  # of each unit, then 0
    cdef size_t class_capacity
    cdef bint has_joins  # whether any class is JOINED
    cdef Matcher system
    cdef Matcher user
    cdef Runs runs
    cdef uint32_t window_start
    cdef uint32_t window_end

    cdef int begin_line(self) except -1 nogil
    cdef int load_window(self, uint32_t start) except -1 nogil


cdef inline uint32_t skip_space(
    Candidates candidates, uint32_t position, uint32_t limit
) noexcept nogil:
    """Return where a word starts that follows `position`; `limit` if only space is left."""
    cdef uint32_t categories = candidates.tables.space_categories
    while position < limit and candidates.classes[position] & categories:
        categories = candidates.classes[position] & CATEGORY_SET
        position = next_character(candidates.classes, position)
    return position


cdef inline uint32_t next_character(const uint32_t* classes, uint32_t position) noexcept nogil:
    position += 1
    while classes[position] & JOINED:
        position += 1
    return position


cdef inline bint has_match_to(const Matcher* matcher, uint32_t slot, uint32_t end) noexcept nogil:
    cdef uint32_t index = matcher.longest[slot] if matcher.table != NULL else NONE
    while index != NONE and matcher.matches[index].end > end:
        index = matcher.matches[index].shorter
    return index != NONE and matcher.matches[index].end == end


cdef inline uint32_t unknown_ends(
    Candidates candidates, uint32_t start, uint32_t limit, bint has_known, uint32_t* ends
) noexcept nogil:
    """Write where the unknown words from `start` end, none past `limit`, and count them."""
    if candidates.tables.unknown_by_runs:
        return run_ends(candidates, start, limit, ends)
    cdef const uint32_t* classes = candidates.classes
    cdef uint32_t first = classes[start]
    if has_known and not first >> INVOKE_SHIFT:
        return 0
    cdef uint32_t second = next_character(classes, start)
    cdef uint32_t n_ends = 0, group_end = NONE, end = second, before = first, _
    cdef uint32_t max_units = candidates.tables.max_group_chars
    if first >> GROUP_SHIFT & 1:
        # Past both the longest group and the longest length, the true end no longer matters.
        while end < limit and classes[end] & before & CATEGORY_SET and (
            end - start <= max(max_units, <uint32_t>LENGTH_MASK)
        ):
            before = classes[end]
            end = next_character(classes, end)
        group_end = end
        if end - start <= max_units or end == second:
            ends[0] = end
            n_ends = 1
    end = second
    for _ in range(first >> LENGTH_SHIFT & LENGTH_MASK):
        if end == group_end:
            break
        ends[n_ends] = end
        n_ends += 1
        if end >= limit or not classes[end] & first & CATEGORY_SET:
            break
        end = next_character(classes, end)
    if n_ends == 0 and not has_known:
        ends[0] = second
        n_ends = 1
    return n_ends


cdef inline uint32_t run_ends(
    Candidates candidates, uint32_t start, uint32_t limit, uint32_t* ends
) noexcept nogil:
    if not candidates.classes[start] & RUN_START:
        return 0
    cdef uint32_t end = start + 1, slot = start - candidates.window_start
    while end < limit and not candidates.classes[end] & RUN_START:
        end += 1
    ends[0] = end
    return not candidates.tables.known_hides_run or not (
        has_match_to(&candidates.system, slot, end) or has_match_to(&candidates.user, slot, end)
    )


cdef inline int64_t length_cost(Candidates candidates, uint32_t start, uint32_t end) noexcept nogil:
    """Return what an unknown word costs on top of its entry."""
    if not candidates.tables.prices_length:
        return 0
    cdef uint32_t category = primary_of(candidates.classes[start])
    if candidates.tables.unknown_step == 0:
        return min(
            candidates.tables.char_steps[category] * (end - start)
            - candidates.tables.char_offsets[category],
            1 << 30,
        )
    cdef int64_t n_bytes = candidates.sentence.byte_at[end] - candidates.sentence.byte_at[start]
    return min(
        candidates.tables.unknown_step * n_bytes // 2 * candidates.tables.unknown_step_weight,
        1 << 30,
    )
