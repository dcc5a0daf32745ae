cimport cython
from libc.stdint cimport uint32_t, uint64_t


cdef enum:
    # Words count from 1. Node 0 stands for no word, and all its links lead back to it.
    NOWHERE = 0


cdef enum Side:
    ON_LEFT
    ON_RIGHT


# What can be done with the target nodes, two neighbouring roots.
cdef enum Move:
    # Neither is the head of the other: the focus moves one node to the right.
    SHIFT
    # The right node depends on the left one, and has all its own children: it becomes a child.
    LEFT
    # The left node depends on the right one, and has all its own children: it becomes a child.
    RIGHT
    # One depends on the other, but still lacks a child. It acts as SHIFT, and is learned apart.
    WAIT


cdef struct Node:
    # The arrays are by Side.
    uint32_t neighbour[2]  # the next root, while this is one
    uint32_t outer_child[2]
    uint32_t edge[2]  # the outermost word of its subtree
    uint32_t n_children[2]
    uint64_t relations[2]  # a bit for the relation of each child, modulo 64
    uint32_t inner_sibling  # the next child of its head on the same side, towards the head
    uint32_t marker  # the last child to be attached with a marking relation
    uint32_t head  # NOWHERE for a root
    uint32_t relation  # from 1; 0 for a root


@cython.final
cdef class Forest:
    # A sentence on its way to a tree: a row of roots, each over a stretch of words.
    cdef Node* nodes
    cdef size_t capacity
    cdef uint32_t n_words
    cdef uint32_t n_roots
    cdef uint32_t first_root

    cdef int begin(self, uint32_t n_words) except -1 nogil
    cdef void attach(
        self, uint32_t child, uint32_t head, uint32_t relation, bint marks
    ) noexcept nogil
