"""The best path alone: exact Viterbi search that drops whatever cannot win."""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t, uint32_t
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
from kyusu.lattice._pruning cimport (
    HOPELESS, STATE_BITS, STATE_MASK, Ending, Leader, leader_of, may_catch_up, standing_of
)
from kyusu.lattice._tables cimport INVOKE_SHIFT, RUN_START, Matrix, next_state, primary_of
from kyusu.lexicon._lexicon cimport Cell, Entry

cdef enum:
    INDEX_BITS = 32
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
        path.total = total_through(matrix, self.nodes + last, 0)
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
            total = total_through(&self.tables.matrix, self.nodes + index, left)
            if total < least or total == least and self.tables.longest_wins_ties:
                least, best = total, index
            index = self.nodes[index].older
        return best

    cdef int _add_branching(self, const Entry* entry, uint32_t end, int64_t extra) except -1 nogil:
        """Add a node for each state that the word leads to.

        Every predecessor counts here: a dear one may be the only way into a cheap state.
        """
        cdef const Matrix* matrix = &self.tables.matrix
        cdef size_t first = self.n_nodes, made, n_rivals = 0, rank
        cdef uint32_t origin = self.origin, index = self.endings[origin].newest, state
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
            state = next_state(matrix, state_of(nodes + index), entry)
            total = total_through(matrix, nodes + index, entry.left) + entry.cost + extra
            made = first
            while made < self.n_nodes and state_of(nodes + made) != state:
                made += 1
            if made == self.n_nodes or total < total_of(nodes + made):
                nodes[made] = Node(standing_of(total, state), entry, index, NONE, origin)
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
            token.total = total_of(node)
            if token.table == &self.tables.unknown.table:
                token.cost += length_cost(self.candidates, token.start, end)
            token.node = NONE
            token.best = True
            token.probability = 0
            end = node.origin
            node = self.nodes + node.previous
            token.connection = token.total - token.cost - total_of(node)
        return 0


cdef inline int64_t total_of(const Node* node) noexcept nogil:
    return node.standing >> STATE_BITS


cdef inline size_t state_of(const Node* node) noexcept nogil:
    return node.standing & STATE_MASK


cdef inline int64_t total_through(
    const Matrix* matrix, const Node* node, size_t left
) noexcept nogil:
    return total_of(node) + matrix.costs[state_of(node) * matrix.n_left_ids + left]


cdef inline void link(Node* nodes, uint32_t index, Ending* ending) noexcept nogil:
    nodes[index].older = ending.newest
    ending.newest = index
    ending.cheapest = min(ending.cheapest, nodes[index].standing)


cdef uint32_t forward(Viterbi self, Mode* mode) except? 0 nogil:
    """Make the nodes from left to right, and return the last position where one ends.

    Of equally cheap predecessors, the shortest wins, and then the first in the dictionary. Each
    position's words are made last to first, so that this is simply the newest node. Where the
    longest wins instead, they are made first to last, and it is the oldest.
    """
    cdef uint32_t n_units = self.candidates.sentence.n_units
    cdef uint32_t position, start, slot, known, own, last = 0, window_end = 0
    cdef uint32_t space = self.tables.space_categories
    cdef size_t sweep_at = NODES_BETWEEN_SWEEPS
    cdef const uint32_t* classes = self.candidates.classes
    cdef const Matcher* system = &self.candidates.system
    cdef const Matcher* user = &self.candidates.user
    cdef bint in_order = Mode is Automaton and self.tables.longest_wins_ties
    cdef bint by_runs = self.tables.unknown_by_runs, has_known, may_be_unknown
    self.flip = 0 if in_order else NONE

    reserve(&self.endings, &self.ending_capacity, n_units + 1, sizeof(Ending))
    for position in range(n_units + 1):
        self.endings[position] = Ending(INT64_MAX, NONE)
    self._reserve(2)
    self.nodes[0] = Node(0, NULL, 0, NONE, 0)
    self.n_nodes = 1
    link(self.nodes, 0, self.endings)

    for position in range(n_units):
        if self.endings[position].newest == NONE:
            continue
        last = start = position
        if classes[position] & space:
            start = skip_space(self.candidates, position, n_units)
            if start == n_units:
                continue
        if start >= window_end or start < self.candidates.window_start:
            self.candidates.load_window(start)
            window_end = self.candidates.window_end
            if self.n_nodes > sweep_at:
                self._reserve(self.n_nodes * 9 // 8 + 1)
                self._collect(position, n_units)
                sweep_at = 2 * self.n_nodes + NODES_BETWEEN_SWEEPS + n_units // 16
        slot = start - self.candidates.window_start
        known = system.longest[slot]
        own = user.longest[slot] if user.table != NULL else NONE
        has_known = known & own != NONE
        if by_runs:
            may_be_unknown = classes[start] & RUN_START
        else:
            may_be_unknown = (not has_known) | classes[start] >> INVOKE_SHIFT
        gather_rivals(self, position)
        if may_be_unknown and not in_order:
            add_unknown(self, mode, start, has_known)
        if own != NONE and not in_order:
            add_known(self, mode, user.matches, own)
        if known != NONE:
            add_known(self, mode, system.matches, known)
        if own != NONE and in_order:
            add_known(self, mode, user.matches, own)
        if may_be_unknown and in_order:
            add_unknown(self, mode, start, has_known)
    return n_units if self.endings[n_units].newest != NONE else last


cdef inline void gather_rivals(Viterbi self, uint32_t position) noexcept nogil:
    """List the nodes that end here, but not those too far behind the cheapest ever to catch up."""
    cdef const Matrix* matrix = &self.tables.matrix
    cdef Leader leader = leader_of(matrix, self.endings[position].cheapest)
    cdef const Node* nodes = self.nodes
    cdef Rival* rivals = self.rivals
    cdef Rival* end = rivals
    cdef size_t index = self.endings[position].newest
    cdef int64_t behind
    while index != NONE:
        end.key = index
        end += may_catch_up(total_of(nodes + index), state_of(nodes + index), leader)
        index = nodes[index].older
    end.key = rivals.key
    end = max(end, rivals + 2)
    self.origin, self.least, self.n_rivals = position, leader.total, end - rivals
    while rivals != end:
        index = rivals.key
        behind = min(total_of(nodes + index) - leader.total, <int64_t>HOPELESS)
        rivals.key = behind << INDEX_BITS | index ^ self.flip
        rivals.costs = matrix.costs + state_of(nodes + index) * matrix.n_left_ids
        rivals += 1


cdef inline int64_t key_through(Rival rival, size_t left) noexcept nogil:
    return rival.key + rival.costs[left] * (<int64_t>1 << INDEX_BITS)


cdef inline int64_t cheapest_rival(
    const Rival* rivals, const Rival* end, size_t left
) noexcept nogil:
    cdef int64_t least = min(key_through(rivals[0], left), key_through(rivals[1], left))
    rivals += 2
    while rivals != end:
        least = min(least, key_through(rivals[0], left))
        rivals += 1
    return least


cdef inline Node node_of(Viterbi self, const Entry* entry, int64_t extra) noexcept nogil:
    """Connect a word to its cheapest rival."""
    cdef int64_t key = cheapest_rival(self.rivals, self.rivals + self.n_rivals, entry.left)
    cdef int64_t total = self.least + (key >> INDEX_BITS) + entry.cost + extra
    return Node(standing_of(total, entry.right), entry, <uint32_t>key ^ self.flip, 0, self.origin)


cdef inline void put_node(Node* place, uint32_t index, Node node, Ending* ending) noexcept nogil:
    node.older, ending.newest = ending.newest, index
    ending.cheapest = min(ending.cheapest, node.standing)
    place[0] = node


cdef inline int add_known(
    Viterbi self, Mode* mode, const Match* matches, uint32_t index
) except -1 nogil:
    """Add the words of a match and of the shorter ones at its start."""
    while index != NONE:
        if Mode is Automaton:
            add_mixed(self, matches[index].entries, matches[index].n_live, matches[index].end, 0)
        else:
            add_match(self, matches + index)
        index = matches[index].shorter
    return 0


cdef inline int add_match(Viterbi self, const Match* match) except -1 nogil:
    cdef uint32_t index = self.n_nodes
    cdef const Entry* first = match.entries
    cdef const Entry* entry = first + match.n_live
    self.n_nodes += match.n_live
    if self.n_nodes >= self.node_capacity:
        self._reserve(self.n_nodes + 1)
    cdef Ending ending = self.endings[match.end]
    cdef Node* place = self.nodes + index
    while True:
        entry -= 1
        put_node(place, index, node_of(self, entry, 0), &ending)
        place += 1
        index += 1
        if entry == first:
            break
    self.endings[match.end] = ending
    return 0


cdef int add_unknown(Viterbi self, Mode* mode, uint32_t start, bint has_known) except -1 nogil:
    cdef uint32_t ends[MAX_UNKNOWN_SPANS]
    cdef size_t n_ends = unknown_ends(
        self.candidates, start, self.candidates.sentence.n_units, has_known, ends
    )
    cdef Cell cell = self.tables.unknown_cells[primary_of(self.candidates.classes[start])]
    cdef const Entry* entries = self.tables.unknown.table.entries + cell.first
    cdef size_t k
    if Mode is Automaton:
        for k in range(n_ends):
            add_mixed(
                self, entries, cell.n_live, ends[k], length_cost(self.candidates, start, ends[k])
            )
    elif n_ends:
        add_to_each_end(self, entries, cell.n_live, ends, n_ends)
    return 0


cdef inline int add_to_each_end(
    Viterbi self, const Entry* entries, size_t n_entries, const uint32_t* ends, size_t n_ends
) except -1 nogil:
    """The way in is the same for every end, and so are the entries that cannot catch up."""
    cdef size_t first = self.n_nodes, n_nodes, last = first, i, k
    if first + n_entries * (n_ends + 1) >= self.node_capacity:
        self._reserve(first + n_entries * (n_ends + 1) + 1)
    cdef Node* nodes = self.nodes
    cdef int64_t cheapest = INT64_MAX
    for i in range(n_entries):
        nodes[first + i] = node_of(self, entries + n_entries - 1 - i, 0)
        cheapest = min(cheapest, nodes[first + i].standing)
    cdef Leader leader = leader_of(&self.tables.matrix, cheapest)
    for i in range(first, first + n_entries):
        nodes[last] = nodes[i]
        last += may_catch_up(total_of(nodes + i), state_of(nodes + i), leader)
    for i in range(first, last):
        link(nodes, i, self.endings + ends[0])
    n_nodes = last
    for k in range(1, n_ends):
        for i in range(first, last):
            put_node(nodes + n_nodes, n_nodes, nodes[i], self.endings + ends[k])
            n_nodes += 1
    self.n_nodes = n_nodes
    return 0


cdef inline int add_mixed(
    Viterbi self, const Entry* entries, uint32_t n_entries, uint32_t end, int64_t extra
) except -1 nogil:
    """Add the entries of one span, any of which may branch, at `extra` above their own cost."""
    cdef Py_ssize_t step = -1 if self.flip else 1
    cdef const Entry* entry = entries + (n_entries - 1 if self.flip else 0)
    cdef uint32_t _
    for _ in range(n_entries):
        if entry.left >= self.tables.matrix.first_branching:
            self._add_branching(entry, end, extra)
        else:
            if self.n_nodes + 2 > self.node_capacity:
                self._reserve(self.n_nodes + 2)
            self.nodes[self.n_nodes] = node_of(self, entry, extra)
            link(self.nodes, self.n_nodes, self.endings + end)
            self.n_nodes += 1
        entry += step
    return 0
