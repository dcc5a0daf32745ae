cimport cython
from libc.stdint cimport INT16_MAX, int32_t, int64_t, uint8_t, uint16_t, uint32_t

from kyusu._native cimport NONE
from kyusu.lattice._candidates cimport Candidates
from kyusu.lattice._constraints cimport Constraints
from kyusu.lattice._path cimport Path, Token
from kyusu.lattice._tables cimport Tables, next_state
from kyusu.lexicon._lexicon cimport Entry


cdef enum:
    # The cost of a step that the model rules out. A line with no other way still gets its words.
    LAST_RESORT = 1 << 28
    # Returned for two nodes that no path joins.
    NO_EDGE = 1 << 30


cdef struct Node:
    # A word in a state.
    int64_t total  # of the best path from the start of the sentence, this word included
    const Entry* entry
    uint32_t origin  # where its predecessors end
    uint32_t start
    uint32_t end
    uint32_t previous  # on that best path
    uint32_t older  # the node made before it that has the same end, or NONE
    int32_t cost  # of the word alone
    uint16_t state  # after it
    bint best  # whether it is on the best path


@cython.final
cdef class Graph:
    # The whole lattice of a line. Nodes are in the order made, which every edge follows:
    # node 0 is the start of the sentence and the last node is its end.
    cdef Tables tables
    cdef Candidates candidates
    cdef Constraints constraints
    cdef Node* nodes
    cdef size_t n_nodes
    cdef size_t node_capacity
    cdef uint32_t* newest  # by position: the last node made that ends there, or NONE
    cdef size_t position_capacity
    cdef uint32_t* ranked  # filled by `rank_predecessors`
    cdef size_t ranked_capacity
    cdef uint32_t n_ranked

    cdef int build(self) except -1 nogil
    cdef int rank_predecessors(self, uint32_t newest) except -1 nogil
    cdef int trace(self, Path path) except -1 nogil
    cdef int list_all(self, Path path) except -1 nogil
    cdef int extend(self, Path path, uint32_t index, int64_t total) except -1 nogil
    cdef void find_twins(self, uint32_t index, uint32_t* first, uint32_t* end) noexcept nogil
    cdef void describe(self, uint32_t index, Token* token) noexcept nogil

    cdef int _add_words(self, uint32_t origin, uint32_t start) except -1 nogil
    cdef int _add_entries(
        self, const Entry* entries, uint32_t n_entries, uint32_t origin, uint32_t start, uint32_t end
    ) except -1 nogil
    cdef int _add_unknown(self, uint32_t origin, uint32_t start, uint32_t end) except -1 nogil
    cdef int _add(
        self, const Entry* entry, int64_t cost, uint32_t origin, uint32_t start, uint32_t end
    ) except -1 nogil


cdef inline int64_t step_cost(Tables tables, const Node* before, const Entry* entry) noexcept nogil:
    cdef int64_t cost = tables.matrix.costs[
        <size_t>before.state * tables.matrix.n_left_ids + entry.left
    ]
    return LAST_RESORT if cost == INT16_MAX and tables.matrix.has_forbidden else cost


cdef inline int64_t edge_cost(Graph graph, uint32_t before, uint32_t after) noexcept nogil:
    """Return the connection cost from a predecessor to a node, or NO_EDGE."""
    cdef const Node* node = graph.nodes + after
    if next_state(&graph.tables.matrix, graph.nodes[before].state, node.entry) != node.state:
        return NO_EDGE
    cdef int64_t cost = step_cost(graph.tables, graph.nodes + before, node.entry)
    return NO_EDGE if cost == LAST_RESORT and before != node.previous else cost


cdef inline uint32_t newest_predecessor(Graph graph, uint32_t index) noexcept nogil:
    """Return the head of the list, linked by `older`, of the nodes that may precede a node."""
    return graph.newest[graph.nodes[index].origin] if index else NONE
