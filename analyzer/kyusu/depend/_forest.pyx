"""The parser's state."""

cimport cython
from libc.stdint cimport uint32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memset

from kyusu._native cimport reserve


@cython.final
cdef class Forest:
    def __dealloc__(self):
        free(self.nodes)

    cdef int begin(self, uint32_t n_words) except -1 nogil:
        """Make each word a root."""
        cdef uint32_t word
        cdef Node* node
        reserve(&self.nodes, &self.capacity, n_words + 1, sizeof(Node))
        memset(self.nodes, 0, (n_words + 1) * sizeof(Node))
        for word in range(1, n_words + 1):
            node = self.nodes + word
            node.neighbour[<int>ON_LEFT] = word - 1
            node.neighbour[<int>ON_RIGHT] = word + 1 if word < n_words else NOWHERE
            node.edge[<int>ON_LEFT] = node.edge[<int>ON_RIGHT] = word
        self.n_words = self.n_roots = n_words
        self.first_root = 1 if n_words else NOWHERE
        return 0

    cdef void attach(
        self, uint32_t child, uint32_t head, uint32_t relation, bint marks
    ) noexcept nogil:
        """Make a root the child of a neighbouring one."""
        cdef int side = ON_LEFT if child < head else ON_RIGHT
        cdef Node* lower = self.nodes + child
        cdef Node* upper = self.nodes + head
        lower.head, lower.relation = head, relation + 1
        lower.inner_sibling = upper.outer_child[side]
        upper.outer_child[side] = child
        upper.edge[side] = lower.edge[side]
        upper.n_children[side] += 1
        upper.relations[side] |= <uint64_t>1 << relation % 64
        if marks:
            upper.marker = child
        upper.neighbour[side] = lower.neighbour[side]
        if lower.neighbour[side] != NOWHERE:
            self.nodes[lower.neighbour[side]].neighbour[1 - side] = head
        if child == self.first_root:
            self.first_root = head
        self.n_roots -= 1
