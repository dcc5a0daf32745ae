"""The states of the beam parser: arc-standard transitions with a swap (Nivre 2009)."""

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memset

from kyusu._native cimport reserve, resize
from kyusu.text._hashing cimport mix

cdef enum:
    MAX_COUNT = 5  # of children on one side


@cython.final
cdef class Stacks:
    def __init__(self, names, markers):
        resize(&self.marks, len(names))
        for i, name in enumerate(names):
            self.marks[i] = name.partition(":")[0] in markers

    def __dealloc__(self):
        free(self.nodes)
        free(self.states)
        free(self.marks)

    cdef int begin(self, uint32_t n_words, bint swaps) except -1 nogil:
        """Put the first word on the stack, and the others in the buffer."""
        cdef uint32_t word
        reserve(&self.nodes, &self.node_capacity, n_words + 1, sizeof(Subtree))
        reserve(&self.states, &self.state_capacity, 1, sizeof(State))
        memset(self.nodes, 0, (n_words + 1) * sizeof(Subtree))
        for word in range(1, n_words + 1):
            self.nodes[word].word = word
            self.nodes[word].edge[0], self.nodes[word].edge[1] = word, word
            self.nodes[word].link = word + 1 if 1 < word < n_words else NO_NODE
        self.states[0] = State(0, min(n_words, 1u), 2 if n_words > 1 else 0, 0, 0, PUSH, 0)
        self.n_nodes, self.n_states = n_words + 1, 1
        # The limit keeps the time linear.
        self.max_swaps = n_words if swaps else 0
        return 0

    cdef uint32_t take(
        self, uint32_t index, int transition, uint32_t relation, int64_t score
    ) except 0 nogil:
        """Add the state that a transition leads to, and return it. The transition must apply."""
        reserve(&self.nodes, &self.node_capacity, self.n_nodes + 2, sizeof(Subtree))
        reserve(&self.states, &self.state_capacity, self.n_states + 1, sizeof(State))
        cdef State state = self.states[index]
        cdef uint32_t top = state.stack, second = self.nodes[top].link
        cdef uint32_t rest = self.nodes[second].link
        if transition == PUSH:
            state.stack = relink(self, state.buffer, top)
            state.buffer = self.nodes[state.buffer].link
        elif transition == SWAP:
            state.stack = relink(self, top, rest)
            state.buffer = relink(self, second, state.buffer)
            state.n_swaps += 1
        elif transition == LEFT_ARC:
            state.stack = relink(self, top, rest)
            attach(self, second, state.stack, relation)
        else:
            state.stack = relink(self, second, rest)
            attach(self, top, state.stack, relation)
        set_outline(self.nodes, self.nodes + state.stack, self.nodes[state.buffer].word)
        state.score, state.previous = score, index
        state.transition, state.relation = transition, relation
        self.states[self.n_states] = state
        self.n_states += 1
        return self.n_states - 1


cdef inline uint32_t relink(Stacks self, uint32_t node, uint32_t link) noexcept nogil:
    """Return a copy of a node with another link."""
    self.nodes[self.n_nodes] = self.nodes[node]
    self.nodes[self.n_nodes].link = link
    self.n_nodes += 1
    return self.n_nodes - 1


cdef inline void set_outline(const Subtree* nodes, Subtree* top, uint32_t next_word) noexcept nogil:
    cdef uint64_t value = mix(nodes[top.link].outline, <uint64_t>top.word << 32 | next_word)
    cdef int side
    for side in range(2):
        value = mix(value + nodes[top.outer_child[side]].word, top.relations[side])
    top.outline = value


cdef inline void attach(
    Stacks self, uint32_t child, uint32_t head, uint32_t relation
) noexcept nogil:
    """`head` is a copy that no state has yet."""
    cdef Subtree* upper = self.nodes + head
    cdef int side = self.nodes[child].word > upper.word
    child = relink(self, child, upper.outer_child[side])
    cdef Subtree* lower = self.nodes + child
    lower.relation = relation + 1
    upper.outer_child[side] = child
    upper.edge[0], upper.edge[1] = (
        min(upper.edge[0], lower.edge[0]), max(upper.edge[1], lower.edge[1])
    )
    upper.n_children[side] += upper.n_children[side] < MAX_COUNT
    upper.relations[side] |= <uint64_t>1 << relation % 64
    if self.marks[relation]:
        upper.marker = child
