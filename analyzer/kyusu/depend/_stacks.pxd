cimport cython
from libc.stdint cimport int64_t, uint8_t, uint16_t, uint32_t, uint64_t


cdef enum:
    # Words count from 1. Node 0 stands for no word, and all its links lead back to it.
    NO_NODE = 0


# S0 is the top of the stack, S1 the node below it, and B0 the first of the buffer.
cdef enum Transition:
    # B0 goes onto the stack.
    PUSH
    # S1 becomes a child of S0.
    LEFT_ARC
    # S0 becomes a child of S1.
    RIGHT_ARC
    # S1 goes back to the buffer, so that arcs can cross. It applies while S1 comes before S0.
    SWAP
    N_TRANSITIONS


cdef struct Subtree:
    # A node, which is never changed: a transition makes new ones, and states share the rest.
    # The arrays are by side, left first. Nodes 1 to n are the bare words.
    uint32_t word
    uint32_t link  # the next node of its stack or buffer; for a child, its next inner sibling
    uint32_t outer_child[2]
    uint32_t edge[2]  # its outermost word
    uint32_t marker  # the last child to be attached with a marking relation
    uint16_t relation  # from 1; 0 until it is a child
    uint8_t n_children[2]
    uint64_t outline  # on a stack: a hash of what features can still see of it and those below
    uint64_t relations[2]  # a bit for the relation of each child, modulo 64


cdef struct State:
    int64_t score
    uint32_t stack  # nodes
    uint32_t buffer
    uint32_t previous  # the state that `transition` was taken in
    uint32_t n_swaps
    uint16_t transition
    uint16_t relation  # from 0, if that made an arc


@cython.final
cdef class Stacks:
    # Every state that the search of one sentence has met. State 0 is the first.
    cdef Subtree* nodes
    cdef size_t n_nodes
    cdef size_t node_capacity
    cdef State* states
    cdef size_t n_states
    cdef size_t state_capacity
    cdef uint32_t max_swaps
    cdef uint8_t* marks  # by relation: whether such a child is its head's marker

    cdef int begin(self, uint32_t n_words, bint swaps) except -1 nogil
    cdef uint32_t take(
        self, uint32_t index, int transition, uint32_t relation, int64_t score
    ) except 0 nogil


cdef inline bint is_final(Stacks stacks, const State* state) noexcept nogil:
    return state.buffer == NO_NODE and stacks.nodes[state.stack].link == NO_NODE


cdef inline bint is_arc(int transition) noexcept nogil:
    return transition == LEFT_ARC or transition == RIGHT_ARC


cdef inline bint applies(Stacks stacks, const State* state, int transition) noexcept nogil:
    cdef const Subtree* top = stacks.nodes + state.stack
    if transition == SWAP:
        return state.n_swaps < stacks.max_swaps and 0 < stacks.nodes[top.link].word < top.word
    return state.buffer != NO_NODE if transition == PUSH else top.link != NO_NODE
