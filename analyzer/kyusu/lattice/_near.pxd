# ChaSen's cost width: each node keeps the predecessors that are within it of the cheapest.

from libc.stdint cimport int64_t, uint8_t, uint32_t
from libc.string cimport memset

from kyusu.lattice._lattice cimport NO_EDGE, Rivals, edge_cost, rivals_before
from kyusu.lattice._search cimport Search, cost_of


cdef inline bint is_near(
    Search search, uint32_t before, uint32_t node, int64_t width
) noexcept nogil:
    """A width of 0 admits ties, and one below 0 nothing but the winner."""
    cdef int64_t cost = edge_cost(search, before, node)
    cdef const int64_t* totals = search.nodes.totals
    return before == search.nodes.previous[node] or (
        cost != NO_EDGE and totals[before] + cost + cost_of(search, node) <= totals[node] + width
    )


cdef inline void mark_near(Search search, int64_t width, uint8_t* marks) noexcept nogil:
    """Mark the nodes from which such steps lead to the end of the sentence."""
    cdef uint32_t node, before
    cdef Rivals rivals
    memset(marks, False, search.n_nodes)
    marks[search.n_nodes - 1] = True
    for node in range(search.n_nodes - 1, 0, -1):
        if marks[node]:
            rivals = rivals_before(search, node)
            for before in rivals.nodes[:rivals.size]:
                marks[before] |= is_near(search, before, node, width)
