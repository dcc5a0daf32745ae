"""The best path alone: exact Viterbi search that drops whatever cannot win."""

cimport cython
from libc.stdint cimport INT16_MAX, INT64_MAX, int16_t, int64_t, uint32_t
from libc.stdlib cimport free

from kyusu._native cimport NONE, reserve, resize
from kyusu.lattice._candidates cimport (
    MAX_UNKNOWN_SPANS,
    Candidates,
    Match,
    Matcher,
    length_cost,
    skip_space,
    unknown_ends,
)
from kyusu.lattice._path cimport Path, Token, set_word
from kyusu.lattice._tables cimport Matrix, next_state, primary_of
from kyusu.lexicon._lexicon cimport Cell, Entry

cdef enum:
    STATE_BITS = 16
    STATE_MASK = (1 << STATE_BITS) - 1
    INDEX_BITS = 32
    # No two connections differ by as much, so a node this far behind stays behind.
    HOPELESS = 1 << 20
    # A long line's dead nodes are swept out when there are this many more.
    NODES_BETWEEN_SWEEPS = 1 << 16


# Two empty types that make the compiler write the search twice, with the mode fixed in each.
cdef struct Bigram:
    char unused

cdef struct Automaton:
    char unused

ctypedef fused Mode:
    Bigram
    Automaton


cdef struct Origin:
    # The position whose words are being added. A local copy of these stays in registers.
    uint32_t position
    uint32_t n_rivals  # at least 2: a lone one is listed twice
    uint32_t flip  # undoes the inversion of an index in a key
    int64_t least  # the cheapest total that ends here


@cython.final
cdef class Viterbi:
    def __init__(self, Candidates candidates):
        self.tables = candidates.tables
        self.candidates = candidates

    def __dealloc__(self):
        free(self.nodes)
        free(self.endings)
        free(self.rivals)

    cdef int search(self, Path path) except -1 nogil:
        """Fill `path` with the best path through the line that the candidates have taken up."""
        cdef const Matrix* matrix = &self.tables.matrix
        cdef uint32_t end
        if (
            matrix.first_branching < matrix.n_left_ids
            or self.tables.longest_wins_ties
            or self.tables.prices_length
        ):
            end = forward(self, <Automaton*>NULL)
        else:
            end = forward(self, <Bigram*>NULL)
        cdef uint32_t last = self._cheapest_before(end, 0)
        path.total = self.nodes[last].total + connection(matrix, self.nodes[last].state, 0)
        return self._trace(last, end, path)

    cdef int _reserve(self, size_t n_nodes) except -1 nogil:
        if n_nodes > self.node_capacity:
            resize(&self.rivals, 2 * n_nodes * sizeof(Rival))
            resize(&self.nodes, 2 * n_nodes * sizeof(Node))
            self.node_capacity = 2 * n_nodes
        return 0

    cdef uint32_t _cheapest_before(self, uint32_t position, uint32_t left) noexcept nogil:
        cdef uint32_t index = self.endings[position].newest, best = index
        cdef int64_t least = INT64_MAX, total
        while index != NONE:
            total = self.nodes[index].total
            total += connection(&self.tables.matrix, self.nodes[index].state, left)
            if total < least or total == least and self.tables.longest_wins_ties:
                least, best = total, index
            index = self.nodes[index].older
        return best

    cdef int _add_branching(
        self, const Entry* entry, uint32_t origin, uint32_t end, int64_t extra
    ) except -1 nogil:
        """Add a node for each state that the word leads to.

        Every predecessor counts here: a dear one may be the only way into a cheap state.
        """
        cdef const Matrix* matrix = &self.tables.matrix
        cdef size_t first = self.n_nodes, made, n_rivals = 0, rank
        cdef uint32_t index = self.endings[origin].newest, state
        cdef int64_t total
        while index != NONE:
            n_rivals += 1
            index = self.nodes[index].older
        # The predecessors are listed past the room for the new nodes, the preferred one first.
        self._reserve(first + 2 * n_rivals + 1)
        cdef Node* nodes = self.nodes
        cdef uint32_t* ranked = <uint32_t*>(nodes + first + n_rivals)
        index = self.endings[origin].newest
        for rank in range(n_rivals):
            ranked[n_rivals - 1 - rank if self.tables.longest_wins_ties else rank] = index
            index = nodes[index].older
        for rank in range(n_rivals):
            index = ranked[rank]
            state = next_state(matrix, nodes[index].state, entry)
            total = nodes[index].total + connection(matrix, nodes[index].state, entry.left)
            total += entry.cost + extra
            made = first
            while made < self.n_nodes and nodes[made].state != state:
                made += 1
            if made == self.n_nodes or total < nodes[made].total:
                nodes[made] = Node(total, entry, index, NONE, origin, state)
                self.n_nodes = max(self.n_nodes, made + 1)
        if not self.tables.longest_wins_ties:
            for rank in range((self.n_nodes - first) // 2):
                made = self.n_nodes - 1 - rank
                nodes[first + rank], nodes[made] = nodes[made], nodes[first + rank]
        for made in range(first, self.n_nodes):
            link(nodes, made, self.endings + end)
        return 0

    cdef void _collect(self, uint32_t position, uint32_t last) noexcept nogil:
        """Keep only the nodes that end at `position` or later, and their best paths."""
        cdef Node* nodes = self.nodes
        cdef uint32_t end, index, n_kept = 0
        # The caller has left room past the nodes for each one's mark, and then its new index.
        cdef uint32_t* moved = <uint32_t*>(nodes + self.n_nodes)
        for index in range(self.n_nodes):
            moved[index] = NONE
        for end in range(position, last + 1):
            index = self.endings[end].newest
            while index != NONE:
                moved[index] = index
                index = nodes[index].older
        for index in range(self.n_nodes - 1, 0, -1):
            if moved[index] != NONE:
                moved[nodes[index].previous] = index
        for index in range(self.n_nodes):
            if moved[index] != NONE:
                moved[index] = n_kept
                nodes[n_kept] = nodes[index]
                nodes[n_kept].previous = moved[nodes[index].previous]
                if nodes[index].older != NONE:
                    nodes[n_kept].older = moved[nodes[index].older]
                n_kept += 1
        for end in range(position, last + 1):
            if self.endings[end].newest != NONE:
                self.endings[end].newest = moved[self.endings[end].newest]
        self.n_nodes = n_kept

    cdef int _trace(self, uint32_t last, uint32_t end, Path path) except -1 nogil:
        cdef const Node* node
        cdef Token* token
        cdef uint32_t index = last, n_tokens = 0
        while index != 0:
            n_tokens += 1
            index = self.nodes[index].previous
        path.resize(n_tokens)
        node = self.nodes + last
        for index in range(n_tokens, 0, -1):
            token = path.tokens + index - 1
            set_word(token, self.tables, node.entry)
            token.origin = node.origin
            token.start = skip_space(self.candidates, node.origin, end)
            token.end = end
            token.total = node.total
            if token.table == &self.tables.unknown.table:
                token.cost += length_cost(self.candidates, token.start, end)
            token.node = NONE
            token.best = True
            token.probability = 0
            end = node.origin
            node = self.nodes + node.previous
            token.connection = token.total - token.cost - node.total
        return 0


cdef inline int64_t connection(const Matrix* matrix, size_t state, size_t left) noexcept nogil:
    return matrix.costs[state * matrix.n_left_ids + left]


cdef inline void link(Node* nodes, uint32_t index, Ending* ending) noexcept nogil:
    nodes[index].older = ending.newest
    ending.newest = index
    ending.cheapest = min(
        ending.cheapest, nodes[index].total * (1 << STATE_BITS) | nodes[index].state
    )


cdef uint32_t forward(Viterbi self, Mode* mode) except? 0 nogil:
    """Make the nodes from left to right, and return the last position where one ends.

    Of equally cheap predecessors, the shortest wins, and then the first in the dictionary. Each
    position's words are made last to first, so that this is simply the newest node. Where the
    longest wins instead, they are made first to last, and it is the oldest.
    """
    cdef uint32_t n_units = self.candidates.sentence.n_units
    cdef uint32_t position, start, slot, last = 0
    cdef size_t sweep_at = NODES_BETWEEN_SWEEPS
    cdef const Matcher* system = &self.candidates.system
    cdef const Matcher* user = &self.candidates.user
    cdef bint has_user = user.table != NULL, has_known
    cdef bint in_order = Mode is Automaton and self.tables.longest_wins_ties
    cdef Origin origin

    reserve(&self.endings, &self.ending_capacity, n_units + 1, sizeof(Ending))
    for position in range(n_units + 1):
        self.endings[position] = Ending(INT64_MAX, NONE)
    self._reserve(2)
    self.nodes[0] = Node(0, NULL, 0, NONE, 0, 0)
    self.n_nodes = 1
    link(self.nodes, 0, self.endings)

    for position in range(n_units + 1):
        if self.endings[position].newest == NONE:
            continue
        last = position
        start = skip_space(self.candidates, position, n_units)
        if start == n_units:
            continue
        if not self.candidates.window_start <= start < self.candidates.window_end:
            self.candidates.load_window(start)
            if self.n_nodes > sweep_at:
                self._reserve(self.n_nodes * 9 // 8 + 1)
                self._collect(position, n_units)
                sweep_at = 2 * self.n_nodes + NODES_BETWEEN_SWEEPS + n_units // 16
        slot = start - self.candidates.window_start
        has_known = system.longest[slot] != NONE or has_user and user.longest[slot] != NONE
        origin = gather_rivals(self, position, 0 if in_order else NONE)
        if in_order:
            add_known(self, mode, system, slot, origin, True)
            if has_user:
                add_known(self, mode, user, slot, origin, True)
            add_unknown(self, mode, start, has_known, origin, True)
        else:
            add_unknown(self, mode, start, has_known, origin, False)
            if has_user:
                add_known(self, mode, user, slot, origin, False)
            add_known(self, mode, system, slot, origin, False)
    return last


cdef inline Origin gather_rivals(Viterbi self, uint32_t position, uint32_t flip) noexcept nogil:
    """List the nodes that end here, but not those too far behind the cheapest ever to catch up."""
    cdef Matrix matrix = self.tables.matrix
    cdef int64_t least = self.endings[position].cheapest >> STATE_BITS, behind
    cdef size_t leader = self.endings[position].cheapest & STATE_MASK, state
    cdef size_t n_slack_ids = matrix.n_slack_ids if leader < matrix.n_slack_ids else 0
    cdef const int16_t* slacks = matrix.slack + leader * n_slack_ids
    cdef const Node* nodes = self.nodes
    cdef Rival* rival = self.rivals
    cdef uint32_t index = self.endings[position].newest
    while index != NONE:
        state = nodes[index].state
        behind = min(nodes[index].total - least, <int64_t>HOPELESS)
        rival.key = behind << INDEX_BITS | index ^ flip
        rival.costs = matrix.costs + state * matrix.n_left_ids
        rival += state >= n_slack_ids or min(behind, <int64_t>INT16_MAX) <= slacks[state]
        index = nodes[index].older
    rival[0] = self.rivals[0]
    return Origin(position, max(rival - self.rivals, 2), flip, least)


cdef inline int64_t key_through(const Rival* rival, size_t left) noexcept nogil:
    return rival.key + rival.costs[left] * (<int64_t>1 << INDEX_BITS)


cdef inline int64_t cheapest_rival(
    const Rival* rivals, size_t n_rivals, size_t left
) noexcept nogil:
    cdef int64_t least = min(key_through(rivals, left), key_through(rivals + 1, left))
    cdef size_t rank
    for rank in range(2, n_rivals):
        least = min(least, key_through(rivals + rank, left))
    return least


cdef inline void put_node(
    Node* nodes, uint32_t index, const Entry* entry, int64_t key, Origin origin, Ending* ending
) noexcept nogil:
    cdef int64_t total = origin.least + (key >> INDEX_BITS) + entry.cost
    cdef uint32_t state = entry.right
    nodes[index] = Node(
        total, entry, <uint32_t>key ^ origin.flip, ending.newest, origin.position, state
    )
    ending.newest = index
    ending.cheapest = min(ending.cheapest, total * (1 << STATE_BITS) | state)


cdef inline int add_known(
    Viterbi self, Mode* mode, const Matcher* matcher, uint32_t slot, Origin origin, bint in_order
) except -1 nogil:
    cdef uint32_t index = matcher.longest[slot], n_nodes, i
    cdef Match match
    cdef Ending ending
    cdef const Entry* entry
    cdef int64_t key
    while index != NONE:
        match = matcher.matches[index]
        index = match.shorter
        if self.n_nodes + match.n_live >= self.node_capacity:
            self._reserve(self.n_nodes + match.n_live + 1)
        n_nodes, ending = self.n_nodes, self.endings[match.end]
        for i in range(match.n_live):
            entry = match.entries + (i if in_order else match.n_live - 1 - i)
            if Mode is Automaton and entry.left >= self.tables.matrix.first_branching:
                # This is rare, so the nodes made so far are dropped and made again.
                add_mixed(self, match.entries, match.n_live, origin, match.end, 0, in_order)
                break
            key = cheapest_rival(self.rivals, origin.n_rivals, entry.left)
            put_node(self.nodes, n_nodes + i, entry, key, origin, &ending)
        else:
            self.n_nodes, self.endings[match.end] = n_nodes + match.n_live, ending
    return 0


cdef inline int add_unknown(
    Viterbi self, Mode* mode, uint32_t start, bint has_known, Origin origin, bint in_order
) except -1 nogil:
    cdef uint32_t ends[MAX_UNKNOWN_SPANS]
    cdef uint32_t n_ends = unknown_ends(
        self.candidates, start, self.candidates.sentence.n_units, has_known, ends
    )
    if n_ends == 0:
        return 0
    cdef Cell cell = self.tables.unknown_cells[primary_of(self.candidates.classes[start])]
    cdef const Entry* entries = self.tables.unknown.table.entries + cell.first
    cdef const Entry* entry
    cdef uint32_t n_nodes = self.n_nodes, i, k
    cdef int64_t key, extra
    if Mode is Automaton:
        for k in range(n_ends):
            extra = length_cost(self.candidates, start, ends[k])
            add_mixed(self, entries, cell.n_live, origin, ends[k], extra, in_order)
    else:
        if n_nodes + cell.n_live * n_ends >= self.node_capacity:
            self._reserve(n_nodes + cell.n_live * n_ends + 1)
        for i in range(cell.n_live, 0, -1):
            # The way in is the same for every length.
            entry = entries + i - 1
            key = cheapest_rival(self.rivals, origin.n_rivals, entry.left)
            for k in range(n_ends):
                put_node(self.nodes, n_nodes, entry, key, origin, self.endings + ends[k])
                n_nodes += 1
        self.n_nodes = n_nodes
    return 0


cdef int add_mixed(
    Viterbi self,
    const Entry* entries,
    uint32_t n_entries,
    Origin origin,
    uint32_t end,
    int64_t extra,
    bint in_order,
) except -1 nogil:
    """Add the entries of one span, any of which may branch, at `extra` above their own cost."""
    cdef const Entry* entry
    cdef uint32_t i
    cdef int64_t key
    origin.least += extra
    for i in range(n_entries):
        entry = entries + (i if in_order else n_entries - 1 - i)
        if entry.left >= self.tables.matrix.first_branching:
            self._add_branching(entry, origin.position, end, extra)
            continue
        self._reserve(self.n_nodes + 2)
        key = cheapest_rival(self.rivals, origin.n_rivals, entry.left)
        put_node(self.nodes, self.n_nodes, entry, key, origin, self.endings + end)
        self.n_nodes += 1
    return 0
