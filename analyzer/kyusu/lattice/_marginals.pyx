"""The probability of each node and edge, by the forward-backward algorithm."""

cimport cython
from libc.math cimport INFINITY, exp, log1p
from libc.stdint cimport int64_t, uint32_t
from libc.stdlib cimport free

from kyusu._native cimport reserve
from kyusu.lattice._lattice cimport (
    NO_EDGE, Lattice, Range, Rivals, edge_cost, first_node_of, rivals_at, rivals_before
)
from kyusu.lattice._path cimport Path, Token
from kyusu.lattice._search cimport cost_of, entry_of, span_of
from kyusu.lattice._spans cimport closed_at
from kyusu.lattice._tables cimport holds
from kyusu.lexicon._lexicon cimport Table

# A term this far below another, in the log, changes nothing in a double.
cdef double NEGLIGIBLE = 40


cdef inline double log_add(double a, double b) noexcept nogil:
    if a < b:
        a, b = b, a
    return a + log1p(exp(b - a)) if b > a - NEGLIGIBLE else a


@cython.final
cdef class Marginals:
    def __init__(self, Lattice lattice not None, double theta):
        self.lattice = lattice
        self.search = lattice.search
        self.theta = theta

    def __dealloc__(self):
        free(self.sums)

    cdef int compute(self) except -1 nogil:
        cdef uint32_t n_nodes = self.search.n_nodes, node, before
        cdef Rivals rivals
        cdef double weight
        reserve(&self.sums, &self.capacity, n_nodes, sizeof(Sums))
        cdef Sums* sums = self.sums
        for node in range(n_nodes):
            sums[node] = Sums(-INFINITY, -INFINITY)
        sums[0].forward = sums[n_nodes - 1].backward = 0
        for node in range(1, n_nodes):
            rivals = rivals_before(self.search, node)
            for before in rivals.nodes[:rivals.size]:
                weight = sums[before].forward + log_weight(self, before, node)
                sums[node].forward = log_add(sums[node].forward, weight)
        for node in range(n_nodes - 1, 0, -1):
            rivals = rivals_before(self.search, node)
            for before in rivals.nodes[:rivals.size]:
                weight = sums[node].backward + log_weight(self, before, node)
                sums[before].backward = log_add(sums[before].backward, weight)
        return 0

    cdef double of_node(self, uint32_t node) noexcept nogil:
        return probability(self, self.sums[node].forward + self.sums[node].backward)

    cdef double of_edge(self, uint32_t before, uint32_t after) noexcept nogil:
        return probability(
            self,
            self.sums[before].forward + log_weight(self, before, after) + self.sums[after].backward,
        )

    cdef void annotate(self, Path path) noexcept nogil:
        """Give each token the probability of its word, in whichever state."""
        cdef size_t i
        cdef Token* token
        cdef Range twins
        cdef uint32_t node
        cdef const Table* spelled_too = NULL
        if self.search.tables.poc is not None:
            spelled_too = &self.search.tables.words.table
        for i in range(path.n_tokens):
            token = path.tokens + i
            token.probability = 0
            if spelled_too != NULL and token.table == spelled_too:
                token.probability = of_known(self, token)
            elif token.first_node != token.node:
                token.probability = of_spelled(self, token.first_node, token.node, token.cost)
            else:
                twins = self.lattice.twins_of(token.node)
                for node in range(twins.first, twins.end):
                    token.probability += self.of_node(node)


cdef double of_known(Marginals self, const Token* token) noexcept nogil:
    """The entries of a span share the probability of spelling it out, in proportion."""
    cdef Rivals ending = rivals_at(self.search, closed_at(token.end))
    cdef const int64_t* totals = self.search.nodes.totals
    cdef uint32_t node, first
    cdef double own = 0, known = 0, spelled = 0
    for node in ending.nodes[:ending.size]:
        first = first_node_of(self.lattice, node)
        if span_of(self.search, first).start != token.start:
            continue
        if first != node:
            spelled += of_spelled(
                self, first, node, cost_of(self.search, first) + totals[node] - totals[first]
            )
        elif holds(&self.search.tables.poc.table, entry_of(self.search, node)):
            spelled += self.of_node(node)
        else:
            known += self.of_node(node)
            own += self.of_node(node) if entry_of(self.search, node) == token.entry else 0
    return min(own + spelled * (own / known if known else 1), 1.0)


cdef double of_spelled(Marginals self, uint32_t first, uint32_t last, int64_t cost) noexcept nogil:
    """Return the probability of a word that is spelled out in POC nodes, at `cost`."""
    cdef Range twins = self.lattice.twins_of(first)
    cdef uint32_t node
    cdef double total = 0
    # With trigram states this takes the word's inner connections as they are on its own path.
    cdef int64_t rest = cost - cost_of(self.search, first)
    for node in range(twins.first, twins.end):
        total += probability(
            self, self.sums[node].forward - self.theta * rest + self.sums[last].backward
        )
    return min(total, 1.0)


cdef inline double log_weight(Marginals self, uint32_t before, uint32_t after) noexcept nogil:
    cdef int64_t cost = edge_cost(self.search, before, after)
    return -INFINITY if cost == NO_EDGE else -self.theta * (cost + cost_of(self.search, after))


cdef inline double probability(Marginals self, double log_sum) noexcept nogil:
    return exp(min(log_sum - self.sums[self.search.n_nodes - 1].forward, 0.0))
