"""Learn the beam's weights: an averaged perceptron with a margin, at the greatest violation.

The search runs on after the right state has left the beam. The update is made at the step where
the best state leads it most (Huang, Fayong and Guo 2012), and the search starts again from there.
"""

cimport cython
from libc.math cimport sqrt
from libc.stdint cimport int16_t, int32_t, int64_t, uint16_t, uint32_t, uint64_t
from libc.stdlib cimport calloc, free

from kyusu._native cimport prefetch, reserve
from kyusu.depend._beam cimport Beam, Candidate
from kyusu.depend._scorer cimport GROUP, LANES, ONE
from kyusu.depend._stacks cimport (
    LEFT_ARC, N_TRANSITIONS, RIGHT_ARC, State, Subtree, applies, is_arc
)
from kyusu.depend._view cimport MAX_TEMPLATES, View, find_slots
from kyusu.depend._words cimport ROW_SIZE, Words
from kyusu.lattice._line cimport Line
from kyusu.lattice._path cimport Path
from kyusu.lattice._stage cimport Stage

from array import array

cdef enum:
    MAX_WEIGHT = 32767
    # By how much the right choice is to win. A weight's first step is half of ONE.
    SEQUENCE_MARGIN = 15 * ONE
    ARC_MARGIN = 12 * ONE
    RELATION_MARGIN = 15 * ONE
    # The steps for which the search goes on without the right state.
    PATIENCE = 4
    # What AdaGrad's sums of squares start from.
    PRIOR = 3

ROW_ITEMS = ROW_SIZE


cdef struct Action:
    uint16_t transition
    uint16_t relation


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
        cdef size_t n_bytes = (path.n_tokens + 1) * ROW_SIZE * sizeof(uint64_t)
        self.words.describe(path)
        with gil:
            self.rows = (<char*>self.words.rows)[:n_bytes]
        return 0


@cython.final
cdef class Learner(Beam):
    cdef Weight* table
    cdef int16_t* rounded  # the same values, as the scorer reads them
    cdef size_t n_table
    cdef uint32_t* touched  # the weights of the update at hand
    cdef size_t n_touched
    cdef size_t capacity
    cdef double time  # in sentences

    cdef const Action* actions  # the right ones for the sentence at hand
    cdef size_t n_actions
    cdef const uint32_t* heads
    cdef uint32_t gold  # the right state
    cdef size_t step  # how many actions lead to it, or more if it is final

    def __init__(self, options):
        super().__init__(options)
        # The margins hold the right state back, which must not be enough to drop it.
        self.lead += SEQUENCE_MARGIN + ARC_MARGIN
        self.n_table = self.n_weights
        self.table = <Weight*>calloc(self.n_table, sizeof(Weight))
        self.rounded = <int16_t*>calloc(self.n_table, sizeof(int16_t))
        if self.table == NULL or self.rounded == NULL:
            raise MemoryError()
        self.scorer.weights = self.rounded

    def __dealloc__(self):
        free(self.table)
        free(self.rounded)
        free(self.touched)

    def learn(
        self, const uint64_t[::1] rows, const uint16_t[::1] actions, const uint32_t[::1] heads
    ):
        """`actions` has pairs of a transition and a relation, and `heads` starts with a 0."""
        if rows.shape[0] != heads.shape[0] * ROW_SIZE or actions.shape[0] < 2:
            raise ValueError("the rows, heads and actions are not those of one sentence")
        self.actions, self.n_actions = <const Action*>&actions[0], actions.shape[0] // 2
        self.heads = &heads[0]
        self.time += 1
        self.begin(&rows[0], heads.shape[0] - 1)
        self.gold = self.step = 0
        with nogil:
            self.learn_relations()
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

    cdef int learn_relations(self) except -1 nogil:
        """Build the right tree, with the relations that the weights choose, and correct each."""
        cdef uint32_t state = 0, relation
        cdef size_t step
        cdef Action action
        for step in range(self.n_actions):
            action, relation = self.actions[step], 0
            if (
                action.transition >= N_TRANSITIONS
                or action.relation >= self.scorer.n_relations
                or not applies(self.stacks, self.stacks.states + state, action.transition)
            ):
                with gil:
                    raise ValueError("an action does not apply")
            if is_arc(action.transition):
                relation = self.learn_relation(state, action)
            state = self.stacks.take(state, action.transition, relation, 0)
        return 0

    cdef uint32_t learn_relation(self, uint32_t state, Action action) noexcept nogil:
        """Return the relation that was best before."""
        cdef uint32_t slots[MAX_TEMPLATES]
        cdef const int32_t* sums = self.scorer.relation_sums
        self.scorer.read(state, 0)
        self.scorer.relation_slots(0, action.transition, slots)
        cdef uint32_t best = self.scorer.best_relation(slots), right = action.relation, rival, i
        rival = right
        for i in range(self.scorer.n_relations):
            if i != right and (rival == right or sums[i] > sums[rival]):
                rival = i
        if rival != right and sums[right] - sums[rival] <= RELATION_MARGIN:
            for i in range(self.scorer.view.relations[0].n_items):
                self.move(slots[i] * LANES + right, 1)
                self.move(slots[i] * LANES + rival, -1)
        return best

    cdef int search(self) except -1 nogil:
        """Search from the right state, to the end or until it has been lost for a while."""
        cdef uint32_t n_lost = 0, worst_best = 0, worst_gold = 0, best
        cdef size_t worst_step = 0
        cdef int64_t violation, worst = -1
        cdef bint is_done = False
        self.states[0], self.n_states = self.gold, 1
        while not is_done and n_lost <= PATIENCE:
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
        """Take the next right transition, and tell whether its state is missing from the beam."""
        cdef uint32_t i
        cdef const State* state
        self.step += 1
        if self.step > self.n_actions:
            for i in range(self.n_states):
                if self.states[i] == self.gold:
                    return False
            return True
        cdef int transition = self.actions[self.step - 1].transition
        for i in range(self.n_states):
            state = self.stacks.states + self.states[i]
            if state.previous == self.gold and state.transition == transition:
                self.gold = self.states[i]
                return False
        self.scorer.score(&self.gold, 1)
        cdef int64_t score = self.stacks.states[self.gold].score + self.scorer.sums[transition]
        self.gold = self.take(self.gold, Candidate(score, 0, transition))
        return True

    cdef int32_t handicap(self, uint32_t state, int transition) noexcept nogil:
        """One margin for leaving the right sequence, and another for each wrong arc."""
        cdef int32_t total = 0
        if state == self.gold:
            if transition == self.actions[self.step].transition:
                return 0
            total = SEQUENCE_MARGIN
        cdef const Subtree* top = self.stacks.nodes + self.stacks.states[state].stack
        cdef uint32_t second = self.stacks.nodes[top.link].word
        if transition == LEFT_ARC:
            total += ARC_MARGIN * (self.heads[second] != top.word)
        elif transition == RIGHT_ARC:
            total += ARC_MARGIN * (self.heads[top.word] != second)
        return total

    cdef int update(self, uint32_t gold, uint32_t best) except -1 nogil:
        """Move towards the transitions that led to one state, and away from those of the other."""
        cdef size_t i
        self.n_touched = 0
        # A state is newer than the one before it, so the two walks meet where they parted.
        while gold != best:
            if gold > best:
                gold = self.add_gradient(gold, 1)
            else:
                best = self.add_gradient(best, -1)
        for i in range(self.n_touched):
            # A weight that is listed again has no gradient left.
            self.move(self.touched[i], self.table[self.touched[i]].gradient)
        return 0

    cdef int64_t add_gradient(self, uint32_t index, float sign) except -1 nogil:
        """Add the features of the transition that led to a state, and return the state before."""
        cdef State state = self.stacks.states[index]
        cdef size_t n_slots = self.scorer.view.transitions.n_items, i
        reserve(&self.touched, &self.capacity, self.n_touched + n_slots + 1, sizeof(uint32_t))
        cdef uint32_t* found = self.touched + self.n_touched
        self.scorer.read(state.previous, 0)
        find_slots(&self.scorer.view.transitions, self.scorer.windows, self.scorer.bits, found)
        for i in range(n_slots):
            found[i] = found[i] * GROUP + state.transition
            prefetch(self.table + found[i])
        for i in range(n_slots):
            self.table[found[i]].gradient += sign
        self.n_touched += n_slots
        return state.previous

    cdef void move(self, uint32_t index, float gradient) noexcept nogil:
        """Take one step of AdaGrad."""
        cdef Weight* weight = self.table + index
        if gradient == 0:
            return
        weight.squares += gradient * gradient
        cdef float change = gradient / sqrt(PRIOR + weight.squares)
        weight.gradient = 0
        weight.value += change
        weight.lag += change * self.time
        self.rounded[index] = rounded(weight.value)


cdef inline int16_t rounded(double value) noexcept nogil:
    value = min(max(value * ONE, -MAX_WEIGHT), MAX_WEIGHT)
    return <int16_t>(value + (0.5 if value > 0 else -0.5))
