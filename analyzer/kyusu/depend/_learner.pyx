"""Learn the beam's weights: an averaged perceptron with a margin, at the greatest violation.

The search runs on after the right state has left the beam. The update is made at the step where
the best state leads it most (Huang, Fayong and Guo 2012), and the search starts again from there.
"""

cimport cython
from libc.math cimport sqrt
from libc.stdint cimport int16_t, int32_t, int64_t, uint16_t, uint32_t, uint64_t
from libc.stdlib cimport calloc, free

from kyusu._native cimport prefetch, reserve
from kyusu.classify._features cimport MAX_FEATURES
from kyusu.classify._templates cimport Template, Templates
from kyusu.depend._beam cimport Beam
from kyusu.depend._scorer cimport GROUP, LANES, ONE
from kyusu.depend._stacks cimport (
    LEFT_ARC, PUSH, RIGHT_ARC, SWAP, Action, State, Subtree, can_join, can_swap, is_final
)
from kyusu.depend._view cimport View
from kyusu.depend._words cimport ROW_SIZE, Words
from kyusu.lattice._line cimport Line
from kyusu.lattice._path cimport Path
from kyusu.lattice._stage cimport Stage
from kyusu.text._hashing cimport mix

from array import array

cdef enum:
    MAX_WEIGHT = 32767


cdef struct Weight:
    float value
    float lag  # the sum of its changes, each times the time at which it was made
    float squares  # of its gradients so far
    float gradient  # in the update at hand


@cython.final
cdef class RowKeeper(Stage):
    """Keeps the rows of atoms of the last sentence, for `Learner.learn`."""

    cdef Words words
    cdef readonly bytes rows

    def __init__(self, Line line, file, options):
        super().__init__(line)
        self.words = Words(line, file, options["agreeing"], View(options).used)

    cdef int run(self, Path path) except -1 nogil:
        self.words.describe(path)
        with gil:
            self.rows = (<char*>self.words.rows)[:(path.n_tokens + 1) * ROW_SIZE * sizeof(uint64_t)]
        return 0

ROW_ITEMS = ROW_SIZE


@cython.final
cdef class Learner(Beam):
    cdef Weight* table
    cdef int16_t* rounded  # the same values, as the scorer reads them
    cdef size_t n_table
    cdef uint32_t* touched  # the weights of the update at hand
    cdef size_t n_touched
    cdef size_t touched_capacity
    cdef double time  # in sentences
    cdef float rate
    cdef float prior
    cdef float dropout
    cdef int32_t margin
    cdef int32_t arc_margin
    cdef uint32_t patience
    cdef uint64_t chance

    cdef const Action* actions  # the right ones for the sentence at hand
    cdef size_t n_actions
    cdef const uint32_t* heads
    cdef uint32_t gold  # the right state
    cdef size_t step  # how many actions lead to it, or more if it is final
    cdef size_t n_templates[2]  # of transitions and of relations, before any are dropped

    def __init__(self, options, learning):
        super().__init__(options | {"width": learning["width"], "lead": learning["lead"]})
        self.n_table = self.n_weights
        self.table = <Weight*>calloc(self.n_table, sizeof(Weight))
        self.rounded = <int16_t*>calloc(self.n_table, sizeof(int16_t))
        if self.table == NULL or self.rounded == NULL:
            raise MemoryError()
        self.scorer.weights = self.rounded
        self.rate, self.prior, self.dropout = learning["rate"], learning["prior"], learning["dropout"]
        self.margin, self.arc_margin = learning["margin"] * ONE, learning["arc_margin"] * ONE
        self.patience = learning["patience"]
        self.chance = learning["seed"]
        self.n_templates[0] = self.scorer.view.transitions.n_templates
        self.n_templates[1] = self.scorer.view.left_relations.n_templates

    def __dealloc__(self):
        free(self.table)
        free(self.rounded)
        free(self.touched)

    def learn(self, const uint64_t[::1] rows, const uint16_t[::1] actions, const uint32_t[::1] heads):
        """`actions` has pairs of a transition and a relation, and `heads` starts with a 0."""
        if rows.shape[0] != heads.shape[0] * ROW_SIZE or actions.shape[0] < 2:
            raise ValueError("the rows, heads and actions are not those of one sentence")
        self.actions, self.n_actions = <const Action*>&actions[0], actions.shape[0] // 2
        self.heads = &heads[0]
        self.time += 1
        self.drop_some(self.scorer.view.transitions, self.n_templates[0])
        self.drop_some(self.scorer.view.left_relations, self.n_templates[1])
        self.drop_some(self.scorer.view.right_relations, self.n_templates[1])
        self.begin(&rows[0], heads.shape[0] - 1)
        self.gold = self.step = 0
        with nogil:
            while self.step < self.n_actions:
                self.search()

    def averaged(self):
        """Return the mean of each weight over the time of training."""
        weights = array("h", [0]) * self.n_table
        cdef int16_t[::1] view = weights
        cdef size_t i
        for i in range(self.n_table):
            view[i] = rounded(self.table[i].value - self.table[i].lag / (self.time + 1))
        return weights

    cdef void drop_some(self, Templates templates, size_t n_all) noexcept:
        """Hide a random few from the next sentence, so that no feature is leaned on alone."""
        cdef Template* listed = templates.templates
        cdef size_t other
        templates.n_templates = n_all
        while templates.n_templates > n_all - <size_t>(n_all * self.dropout):
            self.chance = mix(self.chance, 1)
            other = self.chance % templates.n_templates
            templates.n_templates -= 1
            listed[other], listed[templates.n_templates] = listed[templates.n_templates], listed[other]

    cdef int search(self) except -1 nogil:
        """Search from the right state, to the end or until it has been lost for a while."""
        cdef uint32_t n_lost = 0, worst_best = 0, worst_gold = 0, best
        cdef size_t worst_step = 0
        cdef int64_t violation, worst = -1
        cdef bint is_done = False
        self.states[0], self.n_states = self.gold, 1
        while not is_done and n_lost <= self.patience:
            self.advance(self.width)
            n_lost += self.follow_gold()
            best = self.states[0]
            violation = self.stacks.states[best].score - self.stacks.states[self.gold].score
            is_done = self.step >= self.n_actions and self.is_done()
            if best != self.gold and (n_lost or is_done) and violation >= worst:
                worst, worst_best, worst_gold, worst_step = violation, best, self.gold, self.step
        if worst >= 0:
            self.update(worst_gold, worst_best)
            self.gold, self.step = worst_gold, worst_step
        return 0

    cdef int follow_gold(self) except -1 nogil:
        """Take the next right action, and tell whether its state is missing from the beam."""
        cdef uint32_t i
        cdef const State* state
        self.step += 1
        if self.step > self.n_actions:
            for i in range(self.n_states):
                if self.states[i] == self.gold:
                    return False
            return True
        cdef Action action = self.actions[self.step - 1]
        for i in range(self.n_states):
            state = self.stacks.states + self.states[i]
            if state.previous == self.gold and is_same(state.action, action):
                self.gold = self.states[i]
                return False
        self.check(action)
        cdef int64_t score = self.stacks.states[self.gold].score + self.gain_of(self.gold, action)
        self.gold = self.stacks.take(self.gold, action, score)
        return True

    cdef int check(self, Action action) except -1 nogil:
        cdef const State* state = self.stacks.states + self.gold
        if action.relation >= self.scorer.n_relations or not (
            action.transition == PUSH and state.buffer
            or action.transition == SWAP and can_swap(self.stacks, state)
            or is_arc(action) and can_join(self.stacks, state)
        ):
            with gil:
                raise ValueError("an action does not apply")
        return 0

    cdef int32_t handicap(self, uint32_t state, Action action) noexcept nogil:
        cdef int32_t total = 0
        if state == self.gold:
            if is_same(action, self.actions[self.step]):
                return 0
            total = self.margin
        cdef const Subtree* top = self.stacks.nodes + self.stacks.states[state].stack
        cdef uint32_t second = self.stacks.nodes[top.link].word
        if action.transition == LEFT_ARC:
            total += self.arc_margin * (self.heads[second] != top.word)
        elif action.transition == RIGHT_ARC:
            total += self.arc_margin * (self.heads[top.word] != second)
        return total

    cdef size_t find_weights(self, uint32_t state, Action action, uint32_t* found) noexcept nogil:
        """Write the index of each weight that counts for an action, and count them."""
        cdef size_t n_found = self.scorer.view.transitions.n_templates, n_more = 0, i
        self.scorer.score(&state, 1)
        for i in range(n_found):
            found[i] = self.scorer.slots[i] * GROUP + action.transition
        if is_arc(action):
            n_more = self.scorer.relation_slots(0, action.transition, found + n_found)
        for i in range(n_found, n_found + n_more):
            found[i] = found[i] * LANES + action.relation
        return n_found + n_more

    cdef int32_t gain_of(self, uint32_t state, Action action) noexcept nogil:
        cdef uint32_t found[2 * MAX_FEATURES]
        cdef int32_t total = 0
        cdef size_t i
        for i in range(self.find_weights(state, action, found)):
            total += self.rounded[found[i]]
        return total

    cdef int update(self, uint32_t gold, uint32_t best) except -1 nogil:
        """Move towards the actions that led to one state, and away from those of the other."""
        cdef size_t i
        self.n_touched = 0
        # A state is newer than the one before it, so the two walks meet where they parted.
        while gold != best:
            if gold > best:
                gold = self.add_gradient(gold, 1)
            else:
                best = self.add_gradient(best, -1)
        for i in range(self.n_touched):
            self.move(self.touched[i])
        # The memos hold scores by the old weights.
        self.scorer.begin(self.scorer.rows, self.scorer.n_words)
        return 0

    cdef int64_t add_gradient(self, uint32_t index, float sign) except -1 nogil:
        """Add the features of the action that led to a state, and return the state before."""
        cdef State state = self.stacks.states[index]
        reserve(
            &self.touched, &self.touched_capacity, self.n_touched + 2 * MAX_FEATURES, sizeof(uint32_t)
        )
        cdef uint32_t* found = self.touched + self.n_touched
        cdef size_t n_found = self.find_weights(state.previous, state.action, found), i
        for i in range(n_found):
            prefetch(self.table + found[i])
        for i in range(n_found):
            self.table[found[i]].gradient += sign
        self.n_touched += n_found
        return state.previous

    cdef void move(self, uint32_t index) noexcept nogil:
        """Take one step of AdaGrad. A weight that is listed again then has no gradient."""
        cdef Weight* weight = self.table + index
        if weight.gradient == 0:
            return
        weight.squares += weight.gradient * weight.gradient
        cdef float change = self.rate * weight.gradient / sqrt(self.prior + weight.squares)
        weight.gradient = 0
        weight.value += change
        weight.lag += change * self.time
        self.rounded[index] = rounded(weight.value)


cdef inline bint is_arc(Action action) noexcept nogil:
    return action.transition == LEFT_ARC or action.transition == RIGHT_ARC


cdef inline bint is_same(Action a, Action b) noexcept nogil:
    return a.transition == b.transition and a.relation == b.relation


cdef inline int16_t rounded(double value) noexcept nogil:
    value = min(max(value * ONE, -MAX_WEIGHT), MAX_WEIGHT)
    return <int16_t>(value + (0.5 if value > 0 else -0.5))
