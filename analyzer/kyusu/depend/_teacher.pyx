"""The oracle, which knows the right move in any state, and the examples that it gives."""

cimport cython
from libc.stdint cimport int32_t, uint32_t
from libc.stdlib cimport free

from kyusu._native cimport reserve
from kyusu.classify._examples cimport Examples
from kyusu.classify._features cimport Features
from kyusu.depend._forest cimport LEFT, NOWHERE, ON_RIGHT, RIGHT, SHIFT, WAIT, Move
from kyusu.depend._parser cimport Decision, Parser
from kyusu.lattice._line cimport Line
from kyusu.lattice._path cimport Path


cdef struct Goal:
    uint32_t head
    int32_t relation  # negative if there is none to learn
    uint32_t n_missing  # the roots that have yet to become its children


@cython.final
cdef class Teacher(Parser):
    """Keeps an example of the right move in each state, and of the relation of each right arc.

    If `file` has trained classifiers, they make the moves, so that the examples include the states
    that errors lead to (Goldberg and Nivre 2013). Otherwise the oracle makes them.
    """

    cdef Examples move_examples
    cdef Examples relation_examples
    cdef bint waits
    cdef Goal* goals  # by node
    cdef size_t goal_capacity
    cdef size_t n_expected

    def __init__(self, Line line, file, Examples moves not None, Examples relations not None):
        super().__init__(line, file)
        self.move_examples = moves
        self.relation_examples = relations
        self.waits = file.json("parser")["moves"]["wait"]

    def __dealloc__(self):
        free(self.goals)

    @property
    def most_paired(self):
        return self.move_context.most_paired

    def expect(self, list words):
        """Take (head, relation) for each word of the sentence to come, a projective tree."""
        reserve(&self.goals, &self.goal_capacity, len(words) + 1, sizeof(Goal))
        self.n_expected = 0
        self.goals[<int>NOWHERE] = Goal(NOWHERE, -1, 0)
        for word, (head, relation) in enumerate(words, 1):
            if not 0 <= head <= len(words) or relation >= len(self.names) - 1:
                raise ValueError("a head or a relation is out of range")
            self.goals[word] = Goal(head, relation, 0)
        for head, _ in words:
            self.goals[head].n_missing += 1
        self.n_expected = len(words)

    cdef int run(self, Path path) except -1 nogil:
        # Normalization may have merged two words.
        if path.n_tokens == self.n_expected:
            Parser.run(self, path)
        self.n_expected = 0
        return 0

    cdef uint32_t best_head(self, uint32_t word) noexcept nogil:
        """Return the nearest gold ancestor that is a root: the head, unless an error hid it."""
        word = self.goals[word].head
        while self.forest.nodes[word].head != NOWHERE:
            word = self.goals[word].head
        return word

    cdef int decide(
        self, uint32_t left, const Features* features, Decision* decision
    ) except -1 nogil:
        cdef uint32_t right = self.forest.nodes[left].neighbour[<int>ON_RIGHT], child = NOWHERE
        cdef Move move = SHIFT
        if self.best_head(right) == left:
            child, move = right, LEFT
        elif self.best_head(left) == right:
            child, move = left, RIGHT
        if child != NOWHERE and self.goals[child].n_missing:
            move = WAIT if self.waits else SHIFT
        self.move_examples.add(features, move)
        if self.moves is not None:
            return Parser.decide(self, left, features, decision)
        decision.move = move
        return 0

    cdef int name(self, uint32_t child, uint32_t head, const Features* features) except -1 nogil:
        cdef Goal goal = self.goals[child]
        # The roots that the child still lacked now look to its head.
        self.goals[self.best_head(child)].n_missing += goal.n_missing - 1
        if goal.head == head and goal.relation >= 0:
            self.relation_examples.add(features, goal.relation)
        if self.relations is not None:
            return Parser.name(self, child, head, features)
        return max(goal.relation, 0)
