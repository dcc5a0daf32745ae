cimport cython
from libc.stdint cimport INT16_MAX, int64_t, uint32_t, uint64_t

from kyusu.lattice._candidates cimport Candidates, space_penalty
from kyusu.lattice._line cimport MAX_LINES, Line
from kyusu.lattice._nodes cimport Arrivals, Connector, Nodes, slot_of
from kyusu.lattice._pairing cimport Paired
from kyusu.lattice._pairs cimport with_pair
from kyusu.lattice._path cimport BOS, EOS, Path, Token, set_word
from kyusu.lattice._spans cimport OWN_STATE, Span, Spans, position_of
from kyusu.lattice._states cimport States
from kyusu.lattice._tables cimport Tables
from kyusu.lexicon._lexicon cimport Entry


cdef enum:
    # The cost of a step that the model rules out. A line with no other way still gets its words.
    LAST_RESORT = 1 << 28


cdef struct Word:
    # A word's nodes: one, unless it is spelled out in POC nodes.
    uint32_t first
    uint32_t last


cdef struct Route:
    # The best path through one line, between two nodes of the sentence boundary.
    uint32_t start_node
    uint32_t end_node
    uint32_t first_word  # in `best`, where the others come before it
    uint32_t n_words


@cython.final
cdef class Search:
    # After `run`, the last node is the end of the sentence. If it was asked for the whole lattice,
    # every node and every junction's rivals are still there, until the next line.
    cdef Tables tables
    cdef Line line
    cdef Candidates candidates
    cdef States states  # None for a model without trigrams
    cdef Connector connect_spans  # NULL if the matrix alone does not give a step's cost

    cdef Spans spans  # in the order of their nodes
    cdef size_t first_pending  # earlier spans end before the stretch in hand
    cdef size_t first_new  # earlier spans are connected
    cdef Nodes nodes
    cdef size_t n_nodes
    cdef size_t node_capacity
    cdef size_t n_slots  # of `nodes.arrivals`; the last stands for all later junctions too
    cdef size_t slot_capacity
    cdef size_t rival_capacity
    cdef Paired* paired  # by node; NULL without word bigrams
    cdef size_t paired_capacity
    cdef Word* best  # the words of the best path, last first
    cdef size_t best_capacity
    cdef Route routes[MAX_LINES]  # by line of the batch

    cdef int run(self, bint is_whole, bint with_losers) except -1 nogil
    cdef int trace(self, size_t index, Path path) except -1 nogil


cdef inline const Span* span_of(Search search, uint32_t node) noexcept nogil:
    return search.spans.items + search.nodes.spans[node]


cdef inline const Entry* entry_of(Search search, uint32_t node) noexcept nogil:
    cdef const Span* span = span_of(search, node)
    return span.entries + (node - span.first_node)


cdef inline int64_t cost_of(Search search, uint32_t node) noexcept nogil:
    """Return the cost of a node alone."""
    return <int64_t>entry_of(search, node).cost + span_of(search, node).extra


cdef inline uint32_t state_of(Search search, uint32_t node) noexcept nogil:
    cdef uint32_t state = span_of(search, node).state
    return entry_of(search, node).right if state == OWN_STATE else state


cdef inline Arrivals arrivals_at(Search search, uint32_t junction) noexcept nogil:
    return search.nodes.arrivals[slot_of(&search.nodes, junction)]


cdef inline int64_t step_cost(
    Search search, uint32_t before, uint32_t state, uint32_t after
) noexcept nogil:
    """Return the connection cost between two nodes, with `before` taken to be in `state`."""
    cdef uint64_t key
    cdef int64_t emission, cost = search.tables.matrix.costs[
        <size_t>state * search.tables.matrix.n_left_ids + entry_of(search, after).left
    ]
    if search.paired != NULL:
        emission, key = search.paired[after].emission, search.paired[after].key
        cost = with_pair(search.tables.pairs, search.paired[before].key, key, cost + emission)
        return cost - emission
    return LAST_RESORT if cost == INT16_MAX and search.tables.matrix.has_forbidden else cost


cdef inline void fill_token(
    Search search, uint32_t first, uint32_t last, Token* token
) noexcept nogil:
    """Make `token` the word of the nodes `first` to `last`, as reached by its own best path."""
    cdef const Span* span = span_of(search, last)
    cdef const Entry* entry = entry_of(search, last)
    cdef int64_t total = search.nodes.totals[last], cost = <int64_t>entry.cost + span.extra
    cdef int64_t total_before = search.nodes.totals[search.nodes.previous[first]]
    token.end = position_of(span.target)
    if first != last:
        span = span_of(search, first)
        cost = total - search.nodes.totals[first] + cost_of(search, first)
    set_word(token, search.tables, entry)
    # mecab-ko counts it with the connection.
    cost -= space_penalty(search.candidates, span, token.table, token.word)
    token.origin, token.start = position_of(span.source), span.start
    token.total, token.cost, token.connection = total, cost, total - cost - total_before
    token.first_node, token.node = first, last
    token.best = True
    token.probability = 0
    if token.table != NULL:
        return
    if last == 0 or last == search.n_nodes - 1:
        token.status = EOS if last else BOS
        token.own = &search.tables.boundary
    else:
        token.own = &search.line.constraints.pattern_at(span.start).own
