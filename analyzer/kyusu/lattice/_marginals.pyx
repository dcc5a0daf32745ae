"""The probability of each node and edge, by the forward-backward algorithm."""

cimport cython
from libc.math cimport INFINITY, exp, log1p
from libc.stdint cimport int64_t, uint32_t
from libc.stdlib cimport free

from kyusu._native cimport NONE, reserve
from kyusu.lattice._graph cimport NO_EDGE, Graph, Node, edge_cost, newest_predecessor
from kyusu.lattice._path cimport Path, Token
from kyusu.lattice._tables cimport SINGLE, WHOLE_WORD

# A term this far below another, in the log, changes nothing in a double.
cdef double NEGLIGIBLE = 40


cdef inline double log_add(double a, double b) noexcept nogil:
    if a < b:
        a, b = b, a
    return a + log1p(exp(b - a)) if b > a - NEGLIGIBLE else a


@cython.final
cdef class Marginals:
    def __init__(self, Graph graph, double theta):
        self.graph = graph
        self.theta = theta

    def __dealloc__(self):
        free(self.sums)

    cdef int compute(self) except -1 nogil:
        cdef uint32_t n_nodes = self.graph.n_nodes, node, before
        cdef double weight
        reserve(&self.sums, &self.capacity, n_nodes, sizeof(Sums))
        cdef Sums* sums = self.sums
        for node in range(n_nodes):
            sums[node] = Sums(-INFINITY, -INFINITY)
        sums[0].forward = sums[n_nodes - 1].backward = 0
        for node in range(1, n_nodes):
            before = newest_predecessor(self.graph, node)
            while before != NONE:
                weight = sums[before].forward + log_weight(self, before, node)
                sums[node].forward = log_add(sums[node].forward, weight)
                before = self.graph.nodes[before].older
        for node in range(n_nodes - 1, 0, -1):
            before = newest_predecessor(self.graph, node)
            while before != NONE:
                weight = sums[node].backward + log_weight(self, before, node)
                sums[before].backward = log_add(sums[before].backward, weight)
                before = self.graph.nodes[before].older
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
        cdef uint32_t first, end, node
        for i in range(path.n_tokens):
            token = path.tokens + i
            token.probability = 0
            if self.graph.tables.poc is not None and token.table == &self.graph.tables.words.table:
                token.probability = of_known(self, token)
            elif token.first_node != token.node:
                token.probability = of_spelled(self, token.first_node, token.node, token.cost)
            else:
                self.graph.find_twins(token.node, &first, &end)
                for node in range(first, end):
                    token.probability += self.of_node(node)


cdef double of_known(Marginals self, const Token* token) noexcept nogil:
    """The entries of a span share the probability of spelling it out, in proportion."""
    cdef const Node* nodes = self.graph.nodes
    cdef const Node* first
    cdef uint32_t index = self.graph.endings[token.end].closed.newest
    cdef double own = 0, known = 0, spelled = 0
    while index != NONE:
        first = nodes + nodes[index].first
        if first.start == token.start and first.poc == WHOLE_WORD:
            known += self.of_node(index)
            own += self.of_node(index) if first.entry == token.entry else 0
        elif first.start == token.start and first.poc == SINGLE:
            spelled += self.of_node(index)
        elif first.start == token.start:
            spelled += of_spelled(
                self, nodes[index].first, index, first.cost + nodes[index].total - first.total
            )
        index = nodes[index].older
    return min(own + spelled * (own / known if known else 1), 1.0)


cdef double of_spelled(Marginals self, uint32_t first, uint32_t last, int64_t cost) noexcept nogil:
    """Return the probability of a word that is spelled out in POC nodes, at `cost`."""
    cdef uint32_t node, end
    cdef double total = 0
    # With trigram states this takes the word's inner connections as they are on its own path.
    cdef int64_t rest = cost - self.graph.nodes[first].cost
    self.graph.find_twins(first, &first, &end)
    for node in range(first, end):
        total += probability(
            self, self.sums[node].forward - self.theta * rest + self.sums[last].backward
        )
    return min(total, 1.0)


cdef inline double log_weight(Marginals self, uint32_t before, uint32_t after) noexcept nogil:
    cdef int64_t cost = edge_cost(self.graph, before, after)
    return -INFINITY if cost == NO_EDGE else -self.theta * (cost + self.graph.nodes[after].cost)


cdef inline double probability(Marginals self, double log_sum) noexcept nogil:
    return exp(min(log_sum - self.sums[self.graph.n_nodes - 1].forward, 0.0))
