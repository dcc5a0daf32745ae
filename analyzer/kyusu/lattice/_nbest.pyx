"""Paths in order of cost: A* search from the end of the sentence (Nagata 1994)."""

cimport cython
from libc.stdint cimport int64_t, uint32_t
from libc.stdlib cimport free

from kyusu._native cimport NONE, reserve
from kyusu.lattice._graph cimport NO_EDGE, Graph, edge_cost, newest_predecessor
from kyusu.lattice._path cimport Path


@cython.final
cdef class NBest:
    def __init__(self, Graph graph):
        self.graph = graph

    def __dealloc__(self):
        free(self.suffixes)
        free(self.heap)

    cdef int begin(self) except -1 nogil:
        """Start on the graph as it is now built."""
        self.n_suffixes = self.n_queued = 0
        return self._push(self.graph.n_nodes - 1, 0, NONE)

    cdef int next(self, Path path) except -1 nogil:
        """Fill `path` with the next best path; return 0 if there is none."""
        cdef uint32_t popped, rank, before
        cdef Suffix suffix
        cdef int64_t cost
        while self.n_queued:
            popped = self._pop()
            suffix = self.suffixes[popped]
            if suffix.node == 0:
                self._fill(popped, path)
                return 1
            self.graph.rank_predecessors(newest_predecessor(self.graph, suffix.node))
            for rank in range(self.graph.n_ranked, 0, -1):
                before = self.graph.ranked[rank - 1]
                cost = edge_cost(self.graph, before, suffix.node)
                if cost != NO_EDGE:
                    cost += suffix.cost + self.graph.nodes[suffix.node].cost
                    self._push(before, cost, popped)
        return 0

    cdef int _fill(self, uint32_t whole, Path path) except -1 nogil:
        cdef uint32_t index = self.suffixes[whole].rest
        cdef Suffix suffix
        path.resize(0)
        path.total = self.suffixes[whole].cost
        while self.suffixes[index].rest != NONE:
            suffix = self.suffixes[index]
            self.graph.extend(path, suffix.node, path.total - suffix.cost)
            index = suffix.rest
        return 0

    cdef int _push(self, uint32_t node, int64_t cost, uint32_t rest) except -1 nogil:
        cdef size_t index = self.n_suffixes, hole = self.n_queued
        reserve(&self.suffixes, &self.suffix_capacity, index + 1, sizeof(Suffix))
        reserve(&self.heap, &self.heap_capacity, hole + 1, sizeof(uint32_t))
        self.suffixes[index] = Suffix(cost, cost + self.graph.nodes[node].total, node, rest)
        self.n_suffixes += 1
        self.n_queued += 1
        while hole and precedes(self.suffixes, index, self.heap[(hole - 1) // 2]):
            self.heap[hole] = self.heap[(hole - 1) // 2]
            hole = (hole - 1) // 2
        self.heap[hole] = index
        return 0

    cdef uint32_t _pop(self) noexcept nogil:
        self.n_queued -= 1
        cdef uint32_t top = self.heap[0], last = self.heap[self.n_queued]
        cdef size_t hole = 0, child = 1
        while child < self.n_queued:
            if child + 1 < self.n_queued:
                child += precedes(self.suffixes, self.heap[child + 1], self.heap[child])
            if precedes(self.suffixes, last, self.heap[child]):
                break
            self.heap[hole] = self.heap[child]
            hole, child = child, 2 * child + 1
        self.heap[hole] = last
        return top


cdef inline bint precedes(const Suffix* suffixes, uint32_t a, uint32_t b) noexcept nogil:
    """Among equals the newest goes first: ties cost no extra work, and path 1 is Viterbi's."""
    if suffixes[a].estimate != suffixes[b].estimate:
        return suffixes[a].estimate < suffixes[b].estimate
    return a > b
