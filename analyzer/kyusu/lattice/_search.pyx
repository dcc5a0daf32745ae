"""The search: Viterbi's algorithm over the spans of the candidate layer. It is exact.

Each entry of a span is a node. The nodes that arrive at a junction are the *rivals* for the place
before each node that leaves it. In this example every connection costs 10, but for 1 -> 3 at 90:

    span    from  to   node  cost   rivals   total                         previous
    (start)       0    0                     0
    東      0     1    1     30     0        0 + 10 + 30 = 40              0
    東京    0     2    2     50     0        0 + 10 + 50 = 60              0
    京      1     2    3     20     1        40 + 90 + 20 = 150            1
    (end)   2          4            3, 2     min(150, 60) + 10 = 70        2

So the best path, read backwards from the end, is 東京. `run` shows the steps. Each is one flat loop
over a stretch of the line, and only `connect` reads costs.
"""

cimport cython
from libc.stdint cimport INT32_MAX, INT64_MAX, int64_t, uint32_t
from libc.stdlib cimport free
from libc.string cimport memmove, memset

from kyusu._native cimport LANES, or_zero, reserve, resize
from kyusu.lattice._candidates cimport Candidates
from kyusu.lattice._line cimport Line
from kyusu.lattice._matcher cimport STRETCH
from kyusu.lattice._nodes cimport Arrivals, connector_for, count_up, slot_of
from kyusu.lattice._pairing cimport Paired, pair_nodes
from kyusu.lattice._path cimport Path, Token
from kyusu.lattice._spans cimport (
    OWN_STATE, Span, append, closed_at, copy_span, is_open, open_at, position_of, room_for,
    word_span
)
from kyusu.lattice._states cimport States
from kyusu.lattice._sweep cimport Sweep, run_sweep
from kyusu.lattice._tables cimport Matrix, next_state
from kyusu.lexicon._lexicon cimport Entry

from kyusu.simd import level_in_use


@cython.final
cdef class Search:
    def __init__(self, Line line not None):
        self.tables = line.tables
        self.line = line
        self.candidates = Candidates(line)
        self.nodes.shift = self.tables.poc is None
        if self.tables.matrix.first_branching < self.tables.matrix.n_left_ids:
            self.states = States(self.tables)
        level = level_in_use()
        if self.tables.pairs is None and not self.tables.matrix.has_forbidden:
            self.connect_spans = connector_for(level)

    def __dealloc__(self):
        free(self.spans.items)
        free(self.nodes.totals)
        free(self.nodes.rows)
        free(self.nodes.previous)
        free(self.nodes.spans)
        free(self.nodes.arrivals)
        free(self.nodes.rivals)
        free(self.paired)
        free(self.best)

    cdef int run(self, bint is_whole, bint with_losers) except -1 nogil:
        """Search the line. Unless `is_whole`, keep only what may be on the best path.

        Losers are the entries that another of their surface beats in every context.
        """
        cdef uint32_t n_units = self.line.sentence.n_units, first = 0, end = 0, next_end
        cdef bint is_last = False
        begin(self)
        self.candidates.begin_line(with_losers)
        while not is_last:
            first = end
            while end < n_units and (is_whole or end == first):
                next_end = min(end + STRETCH, n_units)
                self.candidates.add_spans(end, next_end, &self.spans)
                end = next_end
            if self.states is not None:
                self.states.split(&self.spans, self.first_pending, self.first_new, first, end)
            number_nodes(self, first, end)
            is_last = end == n_units or not is_reached(self, end)
            if is_last:
                add_sentence_end(self, end)
            list_rivals(self, self.spans.size - is_last)
            connect(self)
            if not is_last:
                drop_losers(self, end)
        find_routes(self)
        return 0

    cdef int trace(self, size_t index, Path path) except -1 nogil:
        """Fill `path` with the best path through one line of the batch."""
        cdef Route route = self.routes[index]
        cdef int64_t total_before = self.nodes.totals[route.start_node]
        cdef uint32_t position = self.line.line_ends[index - 1] + 1 if index else 0
        cdef const Word* word = self.best + route.first_word
        cdef Token* token
        cdef size_t i
        path.begin(route.n_words, self.nodes.totals[route.end_node] - total_before)
        for i in range(route.n_words):
            token = path.tokens + i
            fill_token(self, word.first, word.last, token)
            token.origin -= position
            token.start -= position
            token.end -= position
            token.total -= total_before
            word -= 1
        return 0


cdef int begin(Search self) except -1 nogil:
    self.spans.size = self.first_pending = 0
    append(&self.spans, word_span(self.tables.boundary_entries, 1, 0, 0, 0))
    self.first_new = self.n_nodes = 1
    make_room(self, 1)
    self.nodes.totals[0] = self.nodes.rows[0] = self.nodes.previous[0] = self.nodes.spans[0] = 0
    return 0


cdef int make_room(Search self, size_t n_nodes) except -1 nogil:
    if n_nodes + LANES > self.node_capacity:
        if n_nodes > INT32_MAX:
            with gil:
                raise MemoryError()
        n_nodes += n_nodes // 2 + LANES
        resize(&self.nodes.totals, n_nodes * sizeof(int64_t))
        resize(&self.nodes.rows, n_nodes * sizeof(uint32_t))
        resize(&self.nodes.previous, n_nodes * sizeof(uint32_t))
        resize(&self.nodes.spans, n_nodes * sizeof(uint32_t))
        self.node_capacity = n_nodes
    return 0


cdef int number_nodes(Search self, uint32_t first, uint32_t end) except -1 nogil:
    """Drop the spans that no path reaches, and count each junction's arrivals in its `end`."""
    self.nodes.first_junction = open_at(first)
    cdef uint32_t last_slot = slot_of(&self.nodes, closed_at(end))
    self.n_slots = last_slot + 1
    reserve(&self.nodes.arrivals, &self.slot_capacity, self.n_slots, sizeof(Arrivals))
    memset(self.nodes.arrivals, 0, self.n_slots * sizeof(Arrivals))
    cdef Arrivals* arrivals = self.nodes.arrivals
    cdef uint32_t first_junction = self.nodes.first_junction, shift = self.nodes.shift, n_entries
    cdef Span* span = self.spans.items + self.first_pending
    cdef Span* kept = self.spans.items + self.first_new
    cdef Span* spans_end = self.spans.items + self.spans.size
    cdef size_t n_nodes = self.n_nodes
    cdef bint has_rivals
    while span < kept:
        arrivals[min(slot_of(&self.nodes, span.target), last_slot)].end += span.n_entries
        span += 1
    while span < spans_end:
        has_rivals = arrivals[span.source - first_junction >> shift].end != 0
        n_entries = or_zero(span.n_entries, has_rivals)
        arrivals[min(span.target - first_junction >> shift, last_slot)].end += n_entries
        copy_span(kept, span)
        kept.first_node = n_nodes
        kept += n_entries != 0
        n_nodes += n_entries
        span += 1
    self.spans.size, self.n_nodes = kept - self.spans.items, n_nodes
    return make_room(self, n_nodes + 1)


cdef inline bint is_reached(Search self, uint32_t end) noexcept nogil:
    """Tell whether any path gets to the end of the stretch or past it."""
    return arrivals_at(self, open_at(end)).end or arrivals_at(self, closed_at(end)).end


cdef int add_sentence_end(Search self, uint32_t last) except -1 nogil:
    """It follows the nodes that end last. Only white space can be left after them."""
    cdef uint32_t n_units = self.line.sentence.n_units
    while arrivals_at(self, closed_at(last)).end == 0:
        last -= 1
    cdef Span span = word_span(self.tables.boundary_entries, 1, last, n_units, n_units)
    span.first_node = self.n_nodes
    self.n_nodes += 1
    return append(&self.spans, span)


cdef int list_rivals(Search self, size_t end) except -1 nogil:
    """List the nodes of the spans before `end` by target, in the order in which they win ties.

    This is the tie rule: of two equally cheap rivals, every way of connecting keeps the first.
    ChaSen prefers the longest word, which is the oldest span. MeCab prefers the shortest, and then
    the oldest of the spans that start there.
    """
    cdef Arrivals* arrivals = self.nodes.arrivals
    cdef size_t n_listed = 0, n_arrivals, i, _
    for i in range(self.n_slots):
        n_arrivals = arrivals[i].end
        arrivals[i].first = arrivals[i].end = n_listed
        n_listed += n_arrivals + LANES
    reserve(&self.nodes.rivals, &self.rival_capacity, n_listed, sizeof(uint32_t))
    cdef uint32_t* rivals = self.nodes.rivals
    cdef uint32_t first_junction = self.nodes.first_junction, shift = self.nodes.shift
    cdef uint32_t last_slot = self.n_slots - 1, origin, place
    cdef bint is_forwards = self.tables.longest_wins_ties
    cdef Py_ssize_t step = 1 if is_forwards else -1
    cdef const Span* span = self.spans.items + (self.first_pending if is_forwards else end - 1)
    cdef Arrivals* listed
    for _ in range(end - self.first_pending):
        listed = arrivals + min(span.target - first_junction >> shift, last_slot)
        origin, place = position_of(span.source) + 1, listed.end  # An empty list has origin 0.
        listed.end = place + span.n_entries
        if listed.origin == origin and not is_forwards:
            insert_rivals(rivals + listed.origin_first, place - listed.origin_first, span)
        else:
            listed.origin, listed.origin_first = origin, place
            count_up(rivals + place, span.first_node, span.n_entries)
        span += step
    return 0


cdef void insert_rivals(uint32_t* rivals, size_t n_listed, const Span* span) noexcept nogil:
    """Put a span's nodes before those of the newer spans from its origin."""
    cdef uint32_t i
    memmove(rivals + span.n_entries, rivals, n_listed * sizeof(uint32_t))
    for i in range(span.n_entries):
        rivals[i] = span.first_node + i


cdef int connect(Search self) except -1 nogil:
    """Give each new node its total, its state and its previous node."""
    cdef const Span* spans = self.spans.items
    cdef const Matrix* matrix = &self.tables.matrix
    cdef size_t index = self.first_new, i
    if self.tables.pairs is not None:
        reserve(&self.paired, &self.paired_capacity, self.n_nodes, sizeof(Paired))
        for i in range(self.first_pending, self.spans.size):
            pair_nodes(self.line, spans + i, self.paired)
    while index < self.spans.size:
        if self.connect_spans != NULL and spans[index].state == OWN_STATE:
            index = self.connect_spans(
                &self.nodes, matrix.costs, matrix.n_left_ids, spans, index, self.spans.size
            )
        for i in range(spans[index].n_entries if index < self.spans.size else 0):
            connect_node(self, index, spans[index].first_node + i)
        index += 1
    return 0


cdef inline void connect_node(Search self, uint32_t index, uint32_t node) noexcept nogil:
    """Any node. `connect_spans` does the same for several at a time, where it can."""
    self.nodes.spans[node] = index
    cdef const Span* span = span_of(self, node)
    cdef const Entry* entry = entry_of(self, node)
    cdef Arrivals rivals = arrivals_at(self, span.source)
    cdef uint32_t state = state_of(self, node), best = 0, rival, k
    cdef int64_t least = INT64_MAX, total
    for k in range(rivals.first, rivals.end):
        rival = self.nodes.rivals[k]
        total = self.nodes.totals[rival] + step_cost(self, rival, state_of(self, rival), node)
        if next_state(&self.tables.matrix, state_of(self, rival), entry) != state:
            total = INT64_MAX
        best = rival if total < least else best
        least = min(least, total)
    self.nodes.totals[node] = least + cost_of(self, node)
    self.nodes.rows[node], self.nodes.previous[node] = state * self.tables.matrix.n_left_ids, best


cdef int find_routes(Search self) except -1 nogil:
    """List the words of the best path, and cut it at each sentence boundary."""
    cdef const uint32_t* previous = self.nodes.previous
    cdef uint32_t node = self.n_nodes - 1, last, end_node = node, n_words = 0, n_routed = 0
    cdef size_t n_left = self.line.n_line_ends + 1
    cdef const Span* span
    reserve(&self.best, &self.best_capacity, self.line.sentence.n_units + 1, sizeof(Word))
    memset(self.routes, 0, n_left * sizeof(Route))
    while node != 0:
        last = previous[node]
        node, span = last, span_of(self, last)
        while is_open(span.source):
            node = previous[node]
            span = span_of(self, node)
        self.best[n_words] = Word(node, last)
        if span.entries != self.tables.boundary_entries:
            n_words += 1
            continue
        # Only a damaged model can leave the last lines without a path.
        while n_left > 1 and self.line.line_ends[n_left - 2] + 1 > position_of(span.target):
            n_left -= 1
        self.routes[n_left - 1] = Route(node, end_node, max(n_words, 1u) - 1, n_words - n_routed)
        end_node, n_routed = node, n_words
    return 0


cdef int drop_losers(Search self, uint32_t end) except -1 nogil:
    cdef uint32_t first_span = self.first_pending, n_spans = self.spans.size - first_span
    cdef uint32_t first = self.spans.items[first_span].first_node, n_nodes = self.n_nodes - first
    make_room(self, self.n_nodes + n_nodes)
    room_for(&self.spans, n_nodes)
    cdef Sweep sweep = Sweep(&self.nodes, &self.spans, first_span, n_spans, first, n_nodes, 0)
    self.first_pending = run_sweep(&sweep, open_at(end))
    self.first_new, self.n_nodes = self.spans.size, first + sweep.n_kept_nodes
    return 0
