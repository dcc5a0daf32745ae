"""The whole lattice, for the modes and stages that need more than the best path."""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free, qsort

from kyusu._native cimport NONE, reserve
from kyusu.lattice._candidates cimport (
    MAX_UNKNOWN_SPANS,
    Candidates,
    Match,
    Matcher,
    has_match_to,
    length_cost,
    next_character,
    skip_space,
    unknown_ends,
)
from kyusu.lattice._constraints cimport Constraints, Pattern, matches, may_end_at, next_limit
from kyusu.lattice._guesses cimport unknown_entries
from kyusu.lattice._pairs cimport word_key
from kyusu.lattice._path cimport BOS, EOS, Path, Token, set_word
from kyusu.lattice._pruning cimport HOPELESS, Ending, Leader, leader_of, may_catch_up, standing_of
from kyusu.lattice._tables cimport (
    APART,
    BEGIN,
    END,
    INTERIOR,
    JOINED,
    SINGLE,
    WHOLE_WORD,
    Matrix,
    next_state,
    table_of,
)
from kyusu.lexicon._lexicon cimport Entry, Table, pool_text
from kyusu.text._hashing cimport hash_chars

cdef enum:
    # Words of different lengths never tie, so past this many only their ids are out of order.
    MAX_SORTED = 64
    RANK_BITS = 32
    # A rival's order of preference: its start, counted from the latest, and then its age.
    SLOT_BITS = 20
    SLOT_MASK = (1 << SLOT_BITS) - 1
    MAX_STARTS = (1 << RANK_BITS - SLOT_BITS) - 1
    MAX_SPELLING = 1 << 29

cdef Entry BOUNDARY = Entry(0, 0, 0, 0)


@cython.final
cdef class Graph:
    def __init__(self, Candidates candidates, Constraints constraints):
        self.tables = candidates.tables
        self.candidates = candidates
        self.constraints = constraints

    def __dealloc__(self):
        free(self.nodes)
        free(self.endings)
        free(self.ranked)
        free(self.rivals)

    cdef int build(self) except -1 nogil:
        """Make and connect the nodes of the line that the candidates have taken up."""
        cdef uint32_t n_units = self.candidates.sentence.n_units, position, start, last = 0
        reserve(&self.endings, &self.position_capacity, n_units + 2, sizeof(Endings))
        for position in range(n_units + 2):
            self.endings[position].closed = self.endings[position].open = Ending(INT64_MAX, NONE)
        reserve(&self.nodes, &self.node_capacity, 1, sizeof(Node))
        self.nodes[0] = draft(0, 0, 0, WHOLE_WORD)
        self.nodes[0].best = True
        self.n_nodes = 1
        self.endings[0].closed = Ending(0, 0)
        for position in range(n_units + 1):
            if self.endings[position].open.newest != NONE:
                take_predecessors(self, self.endings[position].open)
                add_characters(self, position, position, INTERIOR, END)
            if self.endings[position].closed.newest == NONE:
                continue
            last = position
            start = skip_space(
                self.candidates, position, self.constraints.next_token(position, n_units)
            )
            if start < n_units:
                take_predecessors(self, self.endings[position].closed)
                add_words(self, position, start)
        take_predecessors(self, self.endings[last].closed)
        cdef Node end = draft(last, n_units, n_units + 1, WHOLE_WORD)
        add(self, &end)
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

    cdef void describe(self, uint32_t index, Token* token) noexcept nogil:
        """Fill `token` with the word that ends in a node, as reached by its own best path."""
        cdef const Node* node = self.nodes + index
        cdef const Node* first = self.nodes + node.first
        set_word(token, self.tables, node.entry)
        token.origin, token.start, token.end = first.origin, first.start, node.end
        token.total = node.total
        token.cost = first.cost + node.total - first.total
        token.connection = first.total - first.cost - self.nodes[first.previous].total
        token.first_node, token.node = node.first, index
        token.best = node.best
        token.probability = 0
        if node.entry == &BOUNDARY:
            token.status = EOS if index else BOS
            token.features = self.tables.boundary_features
        elif token.table == NULL:
            token.features = self.constraints.pattern_at(node.start).features

    cdef int extend(self, Path path, uint32_t index, int64_t total) except -1 nogil:
        """Append a node to `path`, whose cost up to and including it is `total`."""
        cdef const Node* node = self.nodes + index
        cdef Token* token
        if continues_word(node.poc):
            token = path.tokens + path.n_tokens - 1
            token.cost += total - token.total
            token.end, token.node = node.end, index
            token.best &= node.best
        else:
            path.resize(path.n_tokens + 1)
            token = path.tokens + path.n_tokens - 1
            self.describe(index, token)
            token.connection = total - token.cost - ((token - 1).total if path.n_tokens > 1 else 0)
        token.total = total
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
        cdef uint32_t index = self.nodes[self.n_nodes - 1].previous
        path.resize(0)
        path.total = self.nodes[self.n_nodes - 1].total
        while index != 0:
            path.resize(path.n_tokens + 1)
            self.describe(index, path.tokens + path.n_tokens - 1)
            index = self.nodes[self.nodes[index].first].previous
        reverse(path.tokens, path.n_tokens)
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
            if not is_open(self.nodes[chosen].poc):
                path.resize(path.n_tokens + 1)
                self.describe(chosen, path.tokens + path.n_tokens - 1)
        if self.tables.poc is not None:
            # A spelled word was made where it ends.
            qsort(path.tokens, path.n_tokens, sizeof(Token), by_origin)
        # MeCab lists the words of one position last made first.
        for end in range(1, path.n_tokens + 1 if not self.tables.longest_wins_ties else 0):
            if end == path.n_tokens or path.tokens[end].origin != path.tokens[first].origin:
                reverse(path.tokens + first, end - first)
                first = end
        return 0


cdef int by_origin(const void* left, const void* right) noexcept nogil:
    cdef const Token* a = <const Token*>left
    cdef const Token* b = <const Token*>right
    if a.origin != b.origin:
        return -1 if a.origin < b.origin else 1
    return -1 if a.node < b.node else 1


cdef inline bint is_open(uint8_t poc) noexcept nogil:
    return poc == BEGIN or poc == INTERIOR


cdef inline bint is_twin(const Node* a, const Node* b) noexcept nogil:
    return a.entry == b.entry and a.origin == b.origin and a.end == b.end


ctypedef fused Item:
    uint32_t
    Token


cdef inline void reverse(Item* items, size_t n_items) noexcept nogil:
    cdef size_t i
    for i in range(n_items // 2):
        items[i], items[n_items - 1 - i] = items[n_items - 1 - i], items[i]


cdef inline Node draft(uint32_t origin, uint32_t start, uint32_t end, uint8_t poc) noexcept nogil:
    """Return a node that is not yet connected. As it stands, it is the sentence boundary."""
    return Node(0, &BOUNDARY, word_key(0, 0), origin, start, end, 0, NONE, 0, 0, 0, 0, poc, False)


cdef int take_predecessors(Graph graph, Ending ending) except -1 nogil:
    """List as rivals the nodes of one end that can still catch up with the cheapest."""
    graph.taken, graph.is_ranked, graph.n_rivals = ending.newest, False, 0
    if graph.tables.matrix.has_forbidden or graph.tables.pairs is not None:
        return 0
    reserve(&graph.rivals, &graph.rival_capacity, min(graph.n_nodes, SLOT_MASK) + 1, sizeof(Rival))
    cdef Matrix matrix = graph.tables.matrix
    cdef Leader leader = leader_of(&matrix, ending.cheapest)
    cdef size_t slot = 0, n_starts = 0
    cdef int64_t behind
    cdef const Node* nodes = graph.nodes
    cdef const Node* node
    cdef Rival* rivals = graph.rivals
    cdef uint32_t index = ending.newest, origin = nodes[index].origin
    cdef bint starts_count = not graph.tables.longest_wins_ties
    while index != NONE and slot < SLOT_MASK:
        node = nodes + index
        n_starts += (node.origin != origin) & starts_count & (n_starts < MAX_STARTS)
        origin = node.origin
        behind = min(node.total - leader.total, <int64_t>HOPELESS)
        rivals[slot].key = behind << RANK_BITS | n_starts << SLOT_BITS | SLOT_MASK - slot
        rivals[slot].costs = matrix.costs + <size_t>node.state * matrix.n_left_ids
        rivals[slot].node = index
        slot += may_catch_up(node.total, node.state, leader)
        index = node.older
    graph.least, graph.n_rivals = leader.total, slot
    return 0


cdef int add_words(Graph graph, uint32_t origin, uint32_t start) except -1 nogil:
    if not graph.candidates.window_start <= start < graph.candidates.window_end:
        graph.candidates.load_window(start)
    cdef uint32_t n_units = graph.candidates.sentence.n_units
    cdef uint32_t limit = next_limit(graph.constraints, start, n_units)
    cdef uint32_t slot = start - graph.candidates.window_start, i, end
    cdef uint32_t ends[MAX_UNKNOWN_SPANS]
    cdef size_t first = graph.n_nodes
    add_matches(graph, &graph.candidates.system, slot, origin, start, limit)
    add_matches(graph, &graph.candidates.user, slot, origin, start, limit)
    if graph.tables.poc is None:
        for i in range(unknown_ends(graph.candidates, start, limit, graph.n_nodes > first, ends)):
            # A suffix model speaks only of words that the lexicon lacks.
            if graph.tables.guesses is None or not has_match_to(
                &graph.candidates.system, slot, ends[i]
            ):
                add_unknown(graph, origin, start, ends[i], start)
    elif graph.constraints.next_token(start, n_units) != start:
        add_characters(graph, origin, start, BEGIN, SINGLE)
    if graph.n_nodes > first or not graph.constraints.active:
        return 0

    # The constraints have ruled out every candidate, and the path must go on.
    cdef uint32_t last = start
    end = next_character(graph.candidates.classes, start)
    while not may_end_at(graph.constraints, end):
        last, end = end, next_character(graph.candidates.classes, end)
    # Under MeCab's rule, such a word is tagged by its last character.
    cdef bint by_last = (
        graph.tables.poc is None
        and graph.tables.guesses is None
        and not graph.tables.unknown_by_runs
    )
    add_unknown(graph, origin, start, end, last if by_last else start)
    cdef const Pattern* pattern = graph.constraints.pattern_at(start)
    cdef Node node = draft(origin, start, end, WHOLE_WORD)
    if graph.n_nodes == first and pattern != NULL:
        node.entry = &pattern.entry
        add(graph, &node)
    return 0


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
    cdef const Match* match
    while index != NONE:
        n_listed = 0
        while index != NONE and n_listed < MAX_SORTED:
            indexes[n_listed] = index
            n_listed += matcher.matches[index].end <= limit
            index = matcher.matches[index].shorter
        while n_listed:
            n_listed -= 1
            match = matcher.matches + indexes[n_listed]
            add_entries(
                graph,
                matcher.table,
                match.entries,
                match.n_entries,
                draft(origin, start, match.end, WHOLE_WORD),
            )
    return 0


cdef int add_unknown(
    Graph graph, uint32_t origin, uint32_t start, uint32_t end, uint32_t tagged_from
) except -1 nogil:
    cdef uint32_t n_entries
    cdef const Entry* entries = unknown_entries(graph.candidates, tagged_from, end, &n_entries)
    cdef Node node = draft(origin, start, end, WHOLE_WORD)
    node.cost = length_cost(graph.candidates, start, end)
    return add_entries(graph, table_of(graph.tables, entries), entries, n_entries, node)


cdef inline int add_entries(
    Graph graph, const Table* table, const Entry* entries, uint32_t n_entries, Node node
) except -1 nogil:
    """Add the entries of one span that the constraints allow, in the dictionary's order."""
    if not may_end_at(graph.constraints, node.end):
        return 0
    cdef const Pattern* pattern = graph.constraints.pattern_at(node.start)
    if graph.char_costs != NULL and table != graph.candidates.user.table:
        node.spelling = spelling_cost(graph.char_costs, node.start, node.end)
    cdef int64_t extra = node.cost + node.spelling
    cdef uint64_t surface = surface_hash(graph, &node)
    cdef uint32_t word, i = 0, first = entries - table.entries, _
    for word in range(first, first + n_entries):
        # Most entries are in order, so the search for the next one rarely takes a second step.
        for _ in range(n_entries):
            if entries[i].word == word:
                break
            i = i + 1 if i + 1 < n_entries else 0
        if pattern == NULL or matches(pattern, pool_text(table.features, entries[i].word)):
            node.entry, node.cost = entries + i, entries[i].cost + extra
            if graph.tables.pairs is not None:
                node.key = word_key(surface, table.ids[entries[i].word].pos)
            add(graph, &node)
    return 0


cdef int add_characters(
    Graph graph, uint32_t origin, uint32_t start, uint8_t going_on, uint8_t ending
) except -1 nogil:
    """Add one unit as a character of an unknown word that goes on, and of one that ends there."""
    cdef uint32_t limit = next_limit(graph.constraints, start, graph.candidates.sentence.n_units)
    cdef uint32_t following = graph.candidates.classes[start + 1]
    cdef const Table* table = &graph.tables.poc.table
    cdef Node node = draft(origin, start, start + 1, going_on)
    cdef uint64_t surface = surface_hash(graph, &node)
    cdef uint8_t poc
    cdef int i
    cdef bint may_go_on = start + 1 < limit and (
        following & JOINED or not following & (APART | graph.tables.space_categories)
    )
    cdef bint may_end = not following & JOINED
    for i in range(0 if may_go_on else 1, 2 if may_end else 1):
        poc = ending if i else going_on
        node.poc, node.entry = poc, table.entries + poc
        node.cost = node.entry.cost
        if graph.char_costs != NULL:
            node.spelling = graph.char_costs[start].spelling[poc]
            node.cost += graph.char_costs[start].emission[poc] + node.spelling
        if graph.tables.pairs is not None:
            node.key = word_key(surface, table.ids[poc].pos)
        add(graph, &node)
    return 0


cdef inline uint64_t surface_hash(Graph graph, const Node* node) noexcept nogil:
    if graph.tables.pairs is None:
        return 0
    return hash_chars(graph.candidates.sentence.chars + node.start, node.end - node.start)


cdef inline int64_t spelling_cost(
    const CharCosts* costs, uint32_t start, uint32_t end
) noexcept nogil:
    if end - start == 1:
        return costs[start].spelling[<int>SINGLE]
    cdef int64_t cost = costs[end - 1].interior_before - costs[start + 1].interior_before
    cost += costs[start].spelling[<int>BEGIN] + costs[end - 1].spelling[<int>END]
    return min(cost, <int64_t>MAX_SPELLING)


cdef inline int add(Graph graph, const Node* drafted) except -1 nogil:
    """Connect a node to the predecessors that were last taken."""
    cdef const Entry* entry = drafted.entry
    if graph.n_rivals == 0 or entry.left >= graph.tables.matrix.first_branching:
        return add_by_state(graph, drafted[0])
    cdef const Rival* rivals = graph.rivals
    cdef int64_t key = INT64_MAX
    cdef size_t i, left = entry.left
    for i in range(graph.n_rivals):
        key = min(key, rivals[i].key + rivals[i].costs[left] * (<int64_t>1 << RANK_BITS))
    reserve(&graph.nodes, &graph.node_capacity, graph.n_nodes + 1, sizeof(Node))
    # Field by field: copying the draft whole would wait for the stores that have just changed it.
    cdef Node* node = graph.nodes + graph.n_nodes
    node.total = graph.least + (key >> RANK_BITS) + drafted.cost
    node.entry, node.poc, node.best = entry, drafted.poc, False
    node.origin, node.start, node.end = drafted.origin, drafted.start, drafted.end
    node.cost, node.spelling = drafted.cost, drafted.spelling
    node.previous = rivals[SLOT_MASK - (key & SLOT_MASK)].node
    node.state = entry.right
    link(graph)
    return 0


cdef int add_by_state(Graph graph, Node node) except -1 nogil:
    """Add a node for each state that the word leads to, each from its cheapest predecessor."""
    if not graph.is_ranked:
        graph.rank_predecessors(graph.taken)
        graph.is_ranked = True
    reserve(&graph.nodes, &graph.node_capacity, graph.n_nodes + graph.n_ranked, sizeof(Node))
    cdef Node* nodes = graph.nodes
    cdef size_t first = graph.n_nodes, last = first, made
    cdef uint32_t rank
    cdef const Node* before
    for rank in range(graph.n_ranked):
        node.previous = graph.ranked[rank]
        before = nodes + node.previous
        node.state = next_state(&graph.tables.matrix, before.state, node.entry)
        node.total = before.total + step_cost(graph.tables, before, before.state, &node) + node.cost
        made = first
        while made < last and nodes[made].state != node.state:
            made += 1
        if made == last or node.total < nodes[made].total:
            nodes[made] = node
            last = max(last, made + 1)
    while graph.n_nodes < last:
        link(graph)
    return 0


cdef inline void link(Graph graph) noexcept nogil:
    """Take in the node that lies just past the last."""
    cdef Node* node = graph.nodes + graph.n_nodes
    cdef Endings* endings = graph.endings + node.end
    cdef Ending* ending = &endings.open if is_open(node.poc) else &endings.closed
    node.first = graph.nodes[node.previous].first if continues_word(node.poc) else graph.n_nodes
    node.older, ending.newest = ending.newest, graph.n_nodes
    ending.cheapest = min(ending.cheapest, standing_of(node.total, node.state))
    graph.n_nodes += 1
