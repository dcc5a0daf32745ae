"""Paths in order of cost: A* search from the end of the sentence (Nagata 1994)."""

cimport cython
from libc.stdint cimport int64_t, uint32_t
from libc.stdlib cimport free

from kyusu._native cimport NONE, reserve
from kyusu.lattice._lattice cimport NO_EDGE, Lattice, Rivals, edge_cost, rivals_before
from kyusu.lattice._path cimport Path
from kyusu.lattice._search cimport cost_of


@cython.final
cdef class NBest:
    def __init__(self, Lattice lattice not None):
        self.lattice = lattice
        self.search = lattice.search

    def __dealloc__(self):
        free(self.suffixes)
        free(self.heap)

    cdef int begin(self, bint as_mecab) except -1 nogil:
        """Start on the lattice as it is now built."""
        self.as_mecab = as_mecab and self.search.tables.poc is None
        self.n_suffixes = self.n_queued = 0
        return self._push(self.search.n_nodes - 1, 0, NONE)

    cdef int next(self, Path path) except -1 nogil:
        """Fill `path` with the next best path; return 0 if there is none."""
        cdef uint32_t popped, rank, before
        cdef Suffix suffix
        cdef Rivals rivals
        cdef int64_t cost
        while self.n_queued:
            popped = self._pop()
            suffix = self.suffixes[popped]
            if suffix.node == 0:
                self._fill(popped, path)
                return 1
            rivals = rivals_before(self.search, suffix.node)
            for rank in range(rivals.size, 0, -1):
                before = rivals.nodes[rank - 1]
                cost = edge_cost(self.search, before, suffix.node)
                if cost != NO_EDGE:
                    cost += suffix.cost + cost_of(self.search, suffix.node)
                    self._push(before, cost, popped)
        return 0

    cdef int _fill(self, uint32_t whole, Path path) except -1 nogil:
        cdef uint32_t index = self.suffixes[whole].rest
        cdef Suffix suffix
        cdef int64_t total
        cdef const int64_t* totals = self.search.nodes.totals
        path.begin(0, self.suffixes[whole].cost)
        while self.suffixes[index].rest != NONE:
            suffix = self.suffixes[index]
            total = totals[suffix.node] if self.as_mecab else path.total - suffix.cost
            self.lattice.extend(path, suffix.node, total)
            index = suffix.rest
        if self.as_mecab:
            path.total = totals[self.search.n_nodes - 1]
        return 0

    cdef int _push(self, uint32_t node, int64_t cost, uint32_t rest) except -1 nogil:
        cdef size_t index = self.n_suffixes, hole = self.n_queued
        reserve(&self.suffixes, &self.suffix_capacity, index + 1, sizeof(Suffix))
        reserve(&self.heap, &self.heap_capacity, hole + 1, sizeof(uint32_t))
        self.suffixes[index] = Suffix(cost, cost + self.search.nodes.totals[node], node, rest)
        self.n_suffixes += 1
        self.n_queued += 1
        self._rise(hole, index)
        return 0

    cdef void _rise(self, size_t hole, uint32_t index) noexcept nogil:
        while hole and precedes(self, index, self.heap[(hole - 1) // 2]):
            self.heap[hole] = self.heap[(hole - 1) // 2]
            hole = (hole - 1) // 2
        self.heap[hole] = index

    cdef uint32_t _pop(self) noexcept nogil:
        self.n_queued -= 1
        cdef uint32_t top = self.heap[0], last = self.heap[self.n_queued]
        cdef size_t hole = 0, child = 1
        # The hole sinks all the way before `last` rises from it. MeCab's order depends on this.
        while child < self.n_queued:
            if child + 1 < self.n_queued:
                child += not precedes(self, self.heap[child], self.heap[child + 1])
            self.heap[hole] = self.heap[child]
            hole, child = child, 2 * child + 1
        self._rise(hole, last)
        return top


cdef inline bint precedes(NBest self, uint32_t a, uint32_t b) noexcept nogil:
    """Among equals the newest goes first: ties cost no extra work, and path 1 is Viterbi's."""
    if self.suffixes[a].estimate != self.suffixes[b].estimate:
        return self.suffixes[a].estimate < self.suffixes[b].estimate
    return a > b and not self.as_mecab
