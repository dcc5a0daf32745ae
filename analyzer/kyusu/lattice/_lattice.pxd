cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t

from kyusu.lattice._nodes cimport Arrivals
from kyusu.lattice._path cimport Path, Token
from kyusu.lattice._search cimport (
    LAST_RESORT, Search, arrivals_at, entry_of, span_of, state_of, step_cost
)
from kyusu.lattice._spans cimport is_open
from kyusu.lattice._tables cimport Tables, next_state


cdef enum:
    # Returned for two nodes that no path joins.
    NO_EDGE = 1 << 30


cdef struct Range:
    uint32_t first
    uint32_t end


cdef struct Rivals:
    const uint32_t* nodes  # in the order in which they win ties
    uint32_t size


@cython.final
cdef class Lattice:
    # Every word of a line: a search that has kept all its nodes, and what is read off them.
    cdef Tables tables
    cdef Search search
    cdef uint8_t* is_best  # by node: whether it is on the best path
    cdef size_t best_capacity
    cdef uint32_t* word_starts  # by span of a spelled word's later character; see `first_node_of`
    cdef size_t start_capacity

    cdef int build(self, bint with_losers) except -1 nogil
    cdef void describe(self, uint32_t node, Token* token) noexcept nogil
    cdef int extend(self, Path path, uint32_t node, int64_t total) except -1 nogil
    cdef Range twins_of(self, uint32_t node) noexcept nogil
    cdef int list_all(self, Path path) except -1 nogil


cdef inline Rivals rivals_at(Search search, uint32_t junction) noexcept nogil:
    cdef Arrivals listed = arrivals_at(search, junction)
    return Rivals(search.nodes.rivals + listed.first, listed.end - listed.first)


cdef inline Rivals rivals_before(Search search, uint32_t node) noexcept nogil:
    """Return the nodes that may precede one. Of those, `edge_cost` rules out the wrong states."""
    return rivals_at(search, span_of(search, node).source) if node else Rivals(NULL, 0)


cdef inline int64_t edge_cost(Search search, uint32_t before, uint32_t after) noexcept nogil:
    """Return the connection cost from a rival to a node, or NO_EDGE."""
    cdef uint32_t state = state_of(search, before)
    if next_state(&search.tables.matrix, state, entry_of(search, after)) != state_of(search, after):
        return NO_EDGE
    cdef int64_t cost = step_cost(search, before, state, after)
    return NO_EDGE if cost == LAST_RESORT and before != search.nodes.previous[after] else cost


cdef inline uint32_t first_node_of(Lattice lattice, uint32_t node) noexcept nogil:
    """Return the node that starts a node's word on its best path: for a whole word, itself."""
    if is_open(span_of(lattice.search, node).source):
        return lattice.word_starts[lattice.search.nodes.spans[node]]
    return node
