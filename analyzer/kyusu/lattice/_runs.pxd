# Sudachi's rule for unknown words. The line falls into runs of characters that share a category,
# and each category of a character makes its own words, which stay within the run.

from libc.stdint cimport uint8_t, uint32_t

from kyusu.lattice._constraints cimport is_forced
from kyusu.lattice._line cimport JOINED, NO_UNKNOWN, RUN_START, Line
from kyusu.lattice._tables cimport CATEGORY_SET, GAP, RunRules


cdef inline void mark_shared_runs(Line line) noexcept nogil:
    cdef RunRules rules = line.tables.run_rules
    cdef uint32_t shared = 0, before = 0, own, i
    cdef uint8_t marks
    for i in range(line.sentence.n_units):
        own = line.classes[i] & CATEGORY_SET
        marks = RUN_START * (shared & own == 0)
        shared = own if marks else shared & own
        if own & rules.unbroken and own & before and not (marks or is_forced(line.constraints, i)):
            marks = JOINED
            line.has_joins = True
        marks |= NO_UNKNOWN * (own & rules.no_start | before & rules.no_start_after != 0)
        line.marks[i] |= marks
        before = own


cdef inline bint mark_gaps(Line line) noexcept nogil:
    """White space is a word, unless it only stands between given tokens. Tell whether any does."""
    cdef uint32_t n_units = line.sentence.n_units, start = 0, end, i
    cdef bint has_gaps = False
    while start < n_units:
        end = start
        while end < n_units and is_blank(line, end):
            end += 1
        if is_edge(line, start) and is_edge(line, end):
            for i in range(start, end):
                line.classes[i] = line.classes[i] & ~CATEGORY_SET | GAP
                has_gaps = True
        start = end + 1
    return has_gaps


cdef inline bint is_blank(Line line, uint32_t unit) noexcept nogil:
    cdef uint32_t code = line.sentence.chars[unit]
    return (code == c" " or code == c"\t") and line.constraints.positions[unit].next_token != unit


cdef inline bint is_edge(Line line, uint32_t position) noexcept nogil:
    return position in (0, line.sentence.n_units) or is_forced(line.constraints, position)
