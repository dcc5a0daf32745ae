"""The states of the beam parser: arc-standard transitions with a swap (Nivre 2009)."""

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memset

from kyusu._native cimport reserve, resize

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
        self.states[0] = State(0, min(n_words, 1u), 2 if n_words > 1 else 0, 0, 0, Action(PUSH, 0))
        self.n_nodes, self.n_states = n_words + 1, 1
        # The limit keeps the time linear.
        self.max_swaps = n_words if swaps else 0
        return 0

    cdef uint32_t take(self, uint32_t index, Action action, int64_t score) except 0 nogil:
        """Add the state that an action leads to, and return it. The action must apply."""
        reserve(&self.nodes, &self.node_capacity, self.n_nodes + 2, sizeof(Subtree))
        reserve(&self.states, &self.state_capacity, self.n_states + 1, sizeof(State))
        cdef State state = self.states[index]
        cdef uint32_t top = state.stack, second = self.nodes[top].link
        cdef uint32_t rest = self.nodes[second].link
        if action.transition == PUSH:
            state.stack = relink(self, state.buffer, top)
            state.buffer = self.nodes[state.buffer].link
        elif action.transition == SWAP:
            state.stack = relink(self, top, rest)
            state.buffer = relink(self, second, state.buffer)
            state.n_swaps += 1
        elif action.transition == LEFT_ARC:
            state.stack = relink(self, top, rest)
            attach(self, second, state.stack, action.relation)
        else:
            state.stack = relink(self, second, rest)
            attach(self, top, state.stack, action.relation)
        state.score, state.previous, state.action = score, index, action
        self.states[self.n_states] = state
        self.n_states += 1
        return self.n_states - 1


cdef inline uint32_t relink(Stacks self, uint32_t node, uint32_t link) noexcept nogil:
    """Return a copy of a node with another link."""
    self.nodes[self.n_nodes] = self.nodes[node]
    self.nodes[self.n_nodes].link = link
    self.n_nodes += 1
    return self.n_nodes - 1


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
