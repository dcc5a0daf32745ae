# Unknown words by rules: where they end, what they cost, and the entries that they may have.

from libc.stdint cimport int64_t, uint8_t, uint32_t

from kyusu._native cimport NONE
from kyusu.lattice._line cimport RUN_START, Line, next_character
from kyusu.lattice._tables cimport (
    CATEGORY_SET, GROUP_SHIFT, LENGTH_MASK, LENGTH_SHIFT, N_PRICED_LENGTHS, primary_of
)
from kyusu.lexicon._lexicon cimport Cell, Entry, Table, child_of


cdef enum:
    MAX_UNKNOWN_SPANS = 16  # a group, and 15 lengths
    MAX_LENGTH_COST = 1 << 30
    # A set of categories is spelled as one character, modulo this. So it is in markov/unknown.py.
    N_SHAPES = 4093
    MAX_SHAPE_CHARS = 64


cdef inline uint32_t class_ends(
    Line line, uint32_t start, uint32_t limit, bint has_known, uint32_t* ends
) noexcept nogil:
    """MeCab's rule. Write where the words from `start` end, none past `limit`, and count them."""
    cdef const uint32_t* classes = line.classes
    cdef const uint8_t* marks = line.marks
    cdef uint32_t first = classes[start], second = next_character(marks, start)
    cdef uint32_t n_ends = 0, group_end = NONE, end = second, before = first, _
    cdef uint32_t max_units = line.tables.max_group_chars
    if first >> GROUP_SHIFT & 1:
        # Past both the longest group and the longest length, the true end no longer matters.
        while end < limit and classes[end] & before & CATEGORY_SET and (
            end - start <= max(max_units, <uint32_t>LENGTH_MASK)
        ):
            before = classes[end]
            end = next_character(marks, end)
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
        end = next_character(marks, end)
    if n_ends == 0 and not has_known:
        ends[0] = second
        n_ends = 1
    return n_ends


cdef inline uint32_t run_end(Line line, uint32_t start, uint32_t limit) noexcept nogil:
    """ChaSen's rule: one word, of the whole run that begins at `start`."""
    cdef uint32_t end = start + 1
    while end < limit and not line.marks[end] & RUN_START:
        end += 1
    return end


cdef inline int64_t length_cost(Line line, uint32_t start, uint32_t end) noexcept nogil:
    """Return what an unknown word costs on top of its entry."""
    cdef uint32_t category = primary_of(line.classes[start])
    cdef int64_t n_bytes = line.sentence.byte_at[end] - line.sentence.byte_at[start]
    return min(
        line.tables.char_steps[category] * (end - start)
        - line.tables.char_offsets[category]
        + line.tables.length_costs[category][min(end - start, <uint32_t>N_PRICED_LENGTHS) - 1]
        + line.tables.unknown_step * n_bytes // 2 * line.tables.unknown_step_weight,
        <int64_t>MAX_LENGTH_COST,
    )


cdef inline uint32_t categories_in(const uint32_t* classes, size_t n_chars) noexcept nogil:
    """Return the set of the primary categories of a word's first characters."""
    cdef uint32_t found = 0
    cdef size_t i
    for i in range(min(n_chars, <size_t>MAX_SHAPE_CHARS)):
        found |= 1u << primary_of(classes[i])
    return found


cdef inline const Entry* unknown_entries(
    Line line, uint32_t start, uint32_t end, bint every_entry, uint32_t* n_entries
) noexcept nogil:
    """Find the guesses of the longest key that fits, or else the entries of the first category.

    A key is the first character's category, the set of all, and then the word backwards.
    """
    cdef uint32_t category = primary_of(line.classes[start]), index = 0, depth, code
    cdef const Cell* cell = &line.tables.unknown_cells[category]
    cdef const Entry* entries = line.tables.unknown.table.entries + cell.first
    n_entries[0] = cell.n_entries if every_entry else cell.n_live
    if line.tables.guesses is None:
        return entries
    cdef const Table* table = &line.tables.guesses.table
    for depth in range(end - start + 2):
        if depth == 0:
            code = category
        elif depth == 1:
            code = categories_in(line.classes + start, end - start) % N_SHAPES
        else:
            code = line.sentence.chars[end + 1 - depth]
        index = child_of(table, index, code)
        if index == 0:
            break
        if table.cells[index].n_entries:
            entries = table.entries + table.cells[index].first
            n_entries[0] = table.cells[index].n_entries
    return entries
