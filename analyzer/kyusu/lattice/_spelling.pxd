# Unknown words that are spelled out a character a node, and the character model's costs.

from libc.stdint cimport int64_t, uint32_t

from kyusu.lattice._constraints cimport may_end_at, next_limit
from kyusu.lattice._line cimport APART, JOINED, CharCosts, Line, is_space
from kyusu.lattice._spans cimport OWN_STATE, Span, closed_at, open_at
from kyusu.lattice._tables cimport BEGIN, END, INTERIOR, SINGLE, Poc
from kyusu.lexicon._lexicon cimport Entry


cdef enum:
    MAX_SPELLING = 1 << 29


cdef inline int64_t spelling_cost(
    const CharCosts* costs, uint32_t start, uint32_t end
) noexcept nogil:
    """Return what the character model adds to the cost of a whole word."""
    cdef int64_t cost = costs[end - 1].interior_before - costs[start + 1].interior_before
    cost += costs[start].spelling[<int>BEGIN] + costs[end - 1].spelling[<int>END]
    cost = min(cost, <int64_t>MAX_SPELLING)
    return costs[start].spelling[<int>SINGLE] if end - start == 1 else cost


cdef inline bint may_stop_at(Line line, uint32_t position) noexcept nogil:
    return (line.marks[position] & JOINED == 0) & may_end_at(line.constraints, position)


cdef inline bint may_go_across(Line line, uint32_t position) noexcept nogil:
    """Tell whether a spelled word may have the units on both sides of `position`."""
    cdef bint is_apart = (line.marks[position] & APART != 0) | is_space(line, position)
    return (position < next_limit(line.constraints, position - 1, line.sentence.n_units)) & (
        (not is_apart) | (not may_stop_at(line, position))
    )


cdef inline size_t spell(
    Line line, uint32_t source, uint32_t unit, Poc going_on, Poc ending, Span* spans
) noexcept nogil:
    """Write `unit` as a character of a word that goes on, and of one that ends with it.

    Return how many of the two are possible: always one at least, so that every path goes on.
    """
    cdef size_t n_spans = may_go_across(line, unit + 1)
    spans[0] = character_span(line, source, unit, going_on, open_at(unit + 1))
    spans[n_spans] = character_span(line, source, unit, ending, closed_at(unit + 1))
    return n_spans + (may_stop_at(line, unit + 1) | (n_spans == 0))


cdef inline Span character_span(
    Line line, uint32_t source, uint32_t unit, Poc poc, uint32_t target
) noexcept nogil:
    cdef const Entry* entry = line.tables.poc.table.entries + <int>poc
    cdef int64_t extra = 0
    if line.char_costs != NULL:
        extra = line.char_costs[unit].emission[<int>poc] + line.char_costs[unit].spelling[<int>poc]
    return Span(entry, source, target, unit, extra, 0, 1, OWN_STATE)
