cimport cython
from libc.stdint cimport INT16_MAX, int16_t, int32_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t

from kyusu._native cimport NONE
from kyusu.lattice._candidates cimport Candidates
from kyusu.lattice._constraints cimport Constraints
from kyusu.lattice._pairs cimport with_pair
from kyusu.lattice._path cimport Path, Token
from kyusu.lattice._pruning cimport Ending
from kyusu.lattice._tables cimport END, INTERIOR, Tables, next_state
from kyusu.lexicon._lexicon cimport Entry


cdef enum:
    # The cost of a step that the model rules out. A line with no other way still gets its words.
    LAST_RESORT = 1 << 28
    # Returned for two nodes that no path joins.
    NO_EDGE = 1 << 30


cdef struct Node:
    # A word in a state, or a character of an unknown word.
    int64_t total  # of the best path from the start of the sentence, this node included
    const Entry* entry
    uint64_t key  # in the table of word bigrams, if there is one
    uint32_t origin  # where its predecessors end
    uint32_t start
    uint32_t end
    uint32_t previous  # on that best path
    uint32_t older  # the node made before it that has the same end, or NONE
    uint32_t first  # the node that starts its word on that path; for a whole word, itself
    int32_t cost  # of the node alone
    int32_t spelling  # the part of `cost` that the character model adds
    uint16_t state  # after it
    uint8_t poc
    uint8_t best  # whether it is on the best path


cdef struct CharCosts:
    # What the character model says of one unit, by its position in its word.
    int32_t emission[4]  # of a POC node
    int32_t spelling[4]  # added to any word but a user's that has the unit so
    int64_t interior_before  # the sum of spelling[INTERIOR] over the units before it


cdef struct Endings:
    # Only I and E can follow B and I, so those are kept apart.
    Ending closed
    Ending open


cdef struct Rival:
    # A predecessor. The least key + (connection << 32) wins.
    int64_t key  # its lead over the cheapest << 32 | its order of preference
    const int16_t* costs
    uint32_t node


@cython.final
cdef class Graph:
    # The whole lattice of a line. Nodes are in the order made, which every edge follows:
    # node 0 is the start of the sentence and the last node is its end.
    cdef Tables tables
    cdef Candidates candidates
    cdef Constraints constraints
    cdef const CharCosts* char_costs  # by unit, from a stage's `prepare`; NULL without one
    cdef Node* nodes
    cdef size_t n_nodes
    cdef size_t node_capacity
    cdef Endings* endings  # by position
    cdef size_t position_capacity
    cdef uint32_t* ranked  # filled by `rank_predecessors`
    cdef size_t ranked_capacity
    cdef uint32_t n_ranked
    cdef Rival* rivals  # empty where the matrix alone does not decide
    cdef size_t rival_capacity
    cdef uint32_t n_rivals
    cdef int64_t least  # the total of the cheapest rival
    cdef uint32_t taken  # the newest of the predecessors that the rivals are from
    cdef bint is_ranked  # whether `ranked` lists those

    cdef int build(self) except -1 nogil
    cdef int rank_predecessors(self, uint32_t newest) except -1 nogil
    cdef int trace(self, Path path) except -1 nogil
    cdef int list_all(self, Path path) except -1 nogil
    cdef int extend(self, Path path, uint32_t index, int64_t total) except -1 nogil
    cdef void find_twins(self, uint32_t index, uint32_t* first, uint32_t* end) noexcept nogil
    cdef void describe(self, uint32_t index, Token* token) noexcept nogil


cdef inline int64_t step_cost(
    Tables tables, const Node* before, uint32_t state, const Node* after
) noexcept nogil:
    """Return the connection cost between two nodes, with `before` taken to be in `state`."""
    cdef int64_t cost = tables.matrix.costs[
        <size_t>state * tables.matrix.n_left_ids + after.entry.left
    ]
    cdef int64_t emission = after.cost - after.spelling
    if tables.pairs is not None:
        return with_pair(tables.pairs, before.key, after.key, cost + emission) - emission
    return LAST_RESORT if cost == INT16_MAX and tables.matrix.has_forbidden else cost


cdef inline int64_t edge_cost(Graph graph, uint32_t before, uint32_t after) noexcept nogil:
    """Return the connection cost from a predecessor to a node, or NO_EDGE."""
    cdef const Node* node = graph.nodes + after
    cdef uint32_t state = graph.nodes[before].state
    if next_state(&graph.tables.matrix, state, node.entry) != node.state:
        return NO_EDGE
    cdef int64_t cost = step_cost(graph.tables, graph.nodes + before, state, node)
    return NO_EDGE if cost == LAST_RESORT and before != node.previous else cost


cdef inline bint continues_word(uint8_t poc) noexcept nogil:
    return poc == INTERIOR or poc == END


cdef inline uint32_t newest_predecessor(Graph graph, uint32_t index) noexcept nogil:
    """Return the head of the list, linked by `older`, of the nodes that may precede a node."""
    cdef const Endings* endings = graph.endings + graph.nodes[index].origin
    if index == 0:
        return NONE
    return endings.open.newest if continues_word(graph.nodes[index].poc) else endings.closed.newest
