"""The whole lattice, for the modes that need more than the best path."""

cimport cython
from libc.stdint cimport int64_t, uint32_t
from libc.stdlib cimport free

from kyusu._native cimport NONE, reserve
from kyusu.lattice._candidates cimport (
    MAX_UNKNOWN_SPANS,
    Candidates,
    Matcher,
    length_cost,
    next_character,
    skip_space,
    unknown_ends,
)
from kyusu.lattice._constraints cimport Constraints, Pattern, may_end_at, matches, next_limit
from kyusu.lattice._path cimport BOS, EOS, UNKNOWN, Path, Token, set_word
from kyusu.lattice._tables cimport next_state, primary_of, table_of
from kyusu.lexicon._lexicon cimport Cell, Entry, Table, pool_text

cdef enum:
    # Words of different lengths never tie, so past this many only their ids are out of order.
    MAX_SORTED = 64

cdef Entry BOUNDARY = Entry(0, 0, 0, 0)


@cython.final
cdef class Graph:
    def __init__(self, Candidates candidates, Constraints constraints):
        self.tables = candidates.tables
        self.candidates = candidates
        self.constraints = constraints

    def __dealloc__(self):
        free(self.nodes)
        free(self.newest)
        free(self.ranked)

    cdef int build(self) except -1 nogil:
        """Make and connect the nodes of the line that the candidates have taken up."""
        cdef uint32_t n_units = self.candidates.sentence.n_units, position, start, last = 0
        reserve(&self.newest, &self.position_capacity, n_units + 2, sizeof(uint32_t))
        for position in range(n_units + 2):
            self.newest[position] = NONE
        reserve(&self.nodes, &self.node_capacity, 1, sizeof(Node))
        self.nodes[0] = Node(0, &BOUNDARY, 0, 0, 0, 0, NONE, 0, 0, True)
        self.n_nodes = 1
        self.newest[0] = 0
        for position in range(n_units + 1):
            if self.newest[position] == NONE:
                continue
            last = position
            start = skip_space(
                self.candidates, position, self.constraints.next_token(position, n_units)
            )
            if start < n_units:
                self.rank_predecessors(self.newest[position])
                self._add_words(position, start)
        self.rank_predecessors(self.newest[last])
        self._add(&BOUNDARY, 0, last, n_units, n_units + 1)
        cdef uint32_t index = self.n_nodes - 1
        self.nodes[index].end = n_units
        while index != 0:
            self.nodes[index].best = True
            index = self.nodes[index].previous
        return 0

    cdef int rank_predecessors(self, uint32_t newest) except -1 nogil:
        """List the nodes of one end in `ranked`, in the order in which they win ties."""
        cdef uint32_t index = newest, first = 0, rank
        self.n_ranked = 0
        while index != NONE:
            reserve(&self.ranked, &self.ranked_capacity, self.n_ranked + 1, sizeof(uint32_t))
            self.ranked[self.n_ranked] = index
            self.n_ranked += 1
            index = self.nodes[index].older
        for rank in range(1, self.n_ranked + 1):
            if rank == self.n_ranked or not self.tables.longest_wins_ties and (
                self.nodes[self.ranked[rank]].origin != self.nodes[self.ranked[first]].origin
            ):
                reverse(self.ranked + first, rank - first)
                first = rank
        return 0

    cdef int _add_words(self, uint32_t origin, uint32_t start) except -1 nogil:
        if not self.candidates.window_start <= start < self.candidates.window_end:
            self.candidates.load_window(start)
        cdef uint32_t limit = next_limit(self.constraints, start, self.candidates.sentence.n_units)
        cdef uint32_t slot = start - self.candidates.window_start, i, end
        cdef uint32_t ends[MAX_UNKNOWN_SPANS]
        cdef size_t first = self.n_nodes
        add_matches(self, &self.candidates.system, slot, origin, start, limit)
        add_matches(self, &self.candidates.user, slot, origin, start, limit)
        for i in range(unknown_ends(self.candidates, start, limit, self.n_nodes > first, ends)):
            self._add_unknown(origin, start, ends[i])
        if self.n_nodes > first or not self.constraints.active:
            return 0

        # The constraints have ruled out every candidate, and the path must go on.
        end = next_character(self.candidates.classes, start)
        while not may_end_at(self.constraints, end):
            end = next_character(self.candidates.classes, end)
        self._add_unknown(origin, start, end)
        cdef const Pattern* pattern = self.constraints.pattern_at(start)
        if self.n_nodes == first and pattern != NULL:
            self._add(&pattern.entry, 0, origin, start, end)
        return 0

    cdef int _add_unknown(self, uint32_t origin, uint32_t start, uint32_t end) except -1 nogil:
        cdef Cell cell = self.tables.unknown_cells[primary_of(self.candidates.classes[start])]
        return self._add_entries(
            self.tables.unknown.table.entries + cell.first, cell.n_entries, origin, start, end
        )

    cdef int _add_entries(
        self, const Entry* entries, uint32_t n_entries, uint32_t origin, uint32_t start, uint32_t end
    ) except -1 nogil:
        """Add the entries of one surface that the constraints allow, in the dictionary's order."""
        if not may_end_at(self.constraints, end):
            return 0
        cdef const Table* table = table_of(self.tables, entries)
        cdef const Pattern* pattern = self.constraints.pattern_at(start)
        cdef int64_t extra = 0
        if table == &self.tables.unknown.table:
            extra = length_cost(self.candidates, start, end)
        cdef uint32_t word, i = 0, first = entries - table.entries, n_tried
        for word in range(first, first + n_entries):
            # Most entries are in order, so the search for the next one rarely takes a second step.
            for n_tried in range(n_entries):
                if entries[i].word == word:
                    break
                i = i + 1 if i + 1 < n_entries else 0
            if pattern == NULL or matches(pattern, pool_text(table.features, entries[i].word)):
                self._add(entries + i, entries[i].cost + extra, origin, start, end)
        return 0

    cdef int _add(
        self, const Entry* entry, int64_t cost, uint32_t origin, uint32_t start, uint32_t end
    ) except -1 nogil:
        """Add a node for each state that the word leads to from the ranked predecessors."""
        reserve(&self.nodes, &self.node_capacity, self.n_nodes + self.n_ranked, sizeof(Node))
        cdef Node* nodes = self.nodes
        cdef size_t first = self.n_nodes, last = first, made
        cdef uint32_t rank, index, state
        cdef int64_t total
        for rank in range(self.n_ranked):
            index = self.ranked[rank]
            state = next_state(&self.tables.matrix, nodes[index].state, entry)
            total = nodes[index].total + step_cost(self.tables, nodes + index, entry) + cost
            made = first
            while made < last and nodes[made].state != state:
                made += 1
            if made == last:
                nodes[made] = Node(
                    total, entry, origin, start, end, index, self.newest[end], cost, state, False
                )
                self.newest[end] = made
                last += 1
            elif total < nodes[made].total:
                nodes[made].total = total
                nodes[made].previous = index
        self.n_nodes = last
        return 0

    cdef void describe(self, uint32_t index, Token* token) noexcept nogil:
        """Fill `token` from a node, as reached by its own best path."""
        cdef const Node* node = self.nodes + index
        set_word(token, self.tables, node.entry)
        token.origin, token.start, token.end = node.origin, node.start, node.end
        token.total = node.total
        token.cost = node.cost
        token.connection = node.total - node.cost - self.nodes[node.previous].total
        token.node = index
        token.best = node.best
        token.probability = 0
        if node.entry == &BOUNDARY:
            token.status = EOS if index else BOS
            token.features = self.tables.boundary_features
        elif token.table == NULL:
            token.status = UNKNOWN
            token.features = self.constraints.pattern_at(node.start).features

    cdef int extend(self, Path path, uint32_t index, int64_t total) except -1 nogil:
        """Append a node to `path`, whose cost up to and including it is `total`."""
        path.resize(path.n_tokens + 1)
        cdef Token* token = path.tokens + path.n_tokens - 1
        self.describe(index, token)
        token.total = total
        token.connection = total - token.cost - ((token - 1).total if path.n_tokens > 1 else 0)
        return 0

    cdef void find_twins(self, uint32_t index, uint32_t* first, uint32_t* end) noexcept nogil:
        """Find the range of nodes that are one word in different states."""
        first[0], end[0] = index, index + 1
        while first[0] > 1 and is_twin(self.nodes + first[0] - 1, self.nodes + index):
            first[0] -= 1
        while end[0] < self.n_nodes and is_twin(self.nodes + end[0], self.nodes + index):
            end[0] += 1

    cdef int trace(self, Path path) except -1 nogil:
        """Fill `path` with the best path."""
        cdef uint32_t index
        path.resize(0)
        path.total = self.nodes[self.n_nodes - 1].total
        for index in range(1, self.n_nodes - 1):
            if self.nodes[index].best:
                self.extend(path, index, self.nodes[index].total)
        return 0

    cdef int list_all(self, Path path) except -1 nogil:
        """Fill `path` with every word of the lattice, each in its best state, by position."""
        cdef uint32_t first = 0, end = 1, index, chosen
        path.resize(0)
        path.total = self.nodes[self.n_nodes - 1].total
        while end < self.n_nodes - 1:
            self.find_twins(end, &chosen, &end)
            for index in range(chosen, end):
                if self.nodes[index].best or not self.nodes[chosen].best and (
                    self.nodes[index].total < self.nodes[chosen].total
                ):
                    chosen = index
            path.resize(path.n_tokens + 1)
            self.describe(chosen, path.tokens + path.n_tokens - 1)
        # MeCab lists the words of one position last made first.
        for end in range(1, path.n_tokens + 1 if not self.tables.longest_wins_ties else 0):
            if end == path.n_tokens or path.tokens[end].origin != path.tokens[first].origin:
                reverse(path.tokens + first, end - first)
                first = end
        return 0


cdef inline bint is_twin(const Node* a, const Node* b) noexcept nogil:
    return a.entry == b.entry and a.origin == b.origin and a.end == b.end


ctypedef fused Item:
    uint32_t
    Token


cdef inline void reverse(Item* items, size_t n_items) noexcept nogil:
    cdef size_t i
    for i in range(n_items // 2):
        items[i], items[n_items - 1 - i] = items[n_items - 1 - i], items[i]


cdef inline int add_matches(
    Graph graph,
    const Matcher* matcher,
    uint32_t slot,
    uint32_t origin,
    uint32_t start,
    uint32_t limit,
) except -1 nogil:
    """Add the matches of one start that end by `limit`, shorter ones first."""
    cdef uint32_t indexes[MAX_SORTED]
    cdef uint32_t index = matcher.longest[slot] if matcher.table != NULL else NONE, n_listed
    while index != NONE:
        n_listed = 0
        while index != NONE and n_listed < MAX_SORTED:
            indexes[n_listed] = index
            n_listed += matcher.matches[index].end <= limit
            index = matcher.matches[index].shorter
        while n_listed:
            n_listed -= 1
            match = matcher.matches + indexes[n_listed]
            graph._add_entries(match.entries, match.n_entries, origin, start, match.end)
    return 0
