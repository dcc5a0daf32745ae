"""The whole lattice, for those who need more than the best path."""

cimport cython
from libc.stdint cimport int64_t, uint32_t
from libc.stdlib cimport free, qsort
from libc.string cimport memset

from kyusu._native cimport reserve
from kyusu.lattice._path cimport Path, Token
from kyusu.lattice._search cimport Search, entry_of, fill_token, span_of
from kyusu.lattice._spans cimport Span, is_open, position_of


@cython.final
cdef class Lattice:
    def __init__(self, Search search not None):
        self.tables = search.tables
        self.search = search

    def __dealloc__(self):
        free(self.is_best)
        free(self.word_starts)

    cdef int build(self, bint with_losers) except -1 nogil:
        self.search.run(True, with_losers)
        cdef const uint32_t* previous = self.search.nodes.previous
        cdef uint32_t node = self.search.n_nodes - 1
        reserve(&self.is_best, &self.best_capacity, self.search.n_nodes, 1)
        memset(self.is_best, False, self.search.n_nodes)
        while not self.is_best[node]:
            self.is_best[node], node = True, previous[node]
        if self.tables.poc is None:
            return 0
        cdef const Span* spans = self.search.spans.items
        cdef size_t i
        reserve(&self.word_starts, &self.start_capacity, self.search.spans.size, sizeof(uint32_t))
        for i in range(self.search.spans.size):
            if is_open(spans[i].source):
                self.word_starts[i] = first_node_of(self, previous[spans[i].first_node])
        return 0

    cdef void describe(self, uint32_t node, Token* token) noexcept nogil:
        """Fill `token` with the word that ends in a node, as reached by its own best path."""
        fill_token(self.search, first_node_of(self, node), node, token)
        token.best = self.is_best[node]

    cdef int extend(self, Path path, uint32_t node, int64_t total) except -1 nogil:
        """Append a node to `path`, whose cost up to and including it is `total`."""
        cdef const Span* span = span_of(self.search, node)
        cdef Token* token
        if is_open(span.source):
            token = path.tokens + path.n_tokens - 1
            token.cost += total - token.total
            token.end, token.node = position_of(span.target), node
            token.best &= self.is_best[node]
        else:
            token = path.add_token()
            self.describe(node, token)
            token.connection = total - token.cost - ((token - 1).total if path.n_tokens > 1 else 0)
        token.total = total
        return 0

    cdef Range twins_of(self, uint32_t node) noexcept nogil:
        """Return the nodes that are one word in different states."""
        cdef Range twins = Range(node, node + 1)
        while twins.first > 1 and is_twin(self.search, twins.first - 1, node):
            twins.first -= 1
        while twins.end < self.search.n_nodes and is_twin(self.search, twins.end, node):
            twins.end += 1
        return twins

    cdef int list_all(self, Path path) except -1 nogil:
        """Fill `path` with every word of the lattice, each in its best state, by position."""
        cdef const int64_t* totals = self.search.nodes.totals
        cdef uint32_t last = self.search.n_nodes - 1, chosen, node
        cdef Range twins = Range(0, 1)
        path.begin(0, totals[last])
        while twins.end < last:
            twins = self.twins_of(twins.end)
            chosen = twins.first
            for node in range(twins.first, twins.end):
                if self.is_best[node] or not self.is_best[chosen] and totals[node] < totals[chosen]:
                    chosen = node
            if not is_open(span_of(self.search, chosen).target):
                self.describe(chosen, path.add_token())
        # A spelled word was made where it ends. MeCab lists a position's words last made first.
        if self.tables.longest_wins_ties:
            qsort(path.tokens, path.n_tokens, sizeof(Token), oldest_first)
        else:
            qsort(path.tokens, path.n_tokens, sizeof(Token), newest_first)
        return 0


cdef int oldest_first(const void* left, const void* right) noexcept nogil:
    cdef const Token* a = <const Token*>left
    cdef const Token* b = <const Token*>right
    return compare(a.origin, b.origin) or compare(a.node, b.node)


cdef int newest_first(const void* left, const void* right) noexcept nogil:
    cdef const Token* a = <const Token*>left
    cdef const Token* b = <const Token*>right
    return compare(a.origin, b.origin) or compare(b.node, a.node)


cdef inline int compare(uint32_t a, uint32_t b) noexcept nogil:
    return (a > b) - (a < b)


cdef inline bint is_twin(Search search, uint32_t a, uint32_t b) noexcept nogil:
    return (
        entry_of(search, a) == entry_of(search, b)
        and span_of(search, a).source == span_of(search, b).source
        and span_of(search, a).target == span_of(search, b).target
    )
