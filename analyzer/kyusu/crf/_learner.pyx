"""The gradient of a lattice CRF, and AdaGrad with averaged weights.

A path's score is a sum of weights, in nats. The loss of a sentence is

    log sum(exp(score + margins)) over all paths  -  log sum(exp(score)) over the gold paths

where each wrong node adds a margin. The forward pass sums the paths into each *arrival*, which is
a junction in one state. The backward pass hands each arrival's probability back along the steps
that led to it, and skips those that get next to nothing: nearly all of them.
"""

cimport cython
from libc.math cimport INFINITY, exp, expf, log, sqrtf
from libc.stdint cimport int32_t, int64_t, uint8_t, uint16_t, uint32_t
from libc.stdlib cimport free

from kyusu._native cimport NONE, prefetch, reserve
from kyusu.crf._graphs cimport N_KINDS, SPELLED_KINDS, Arc, Graph, Graphs, is_gold, row_of
from kyusu.lattice._spans cimport closed_at

import numpy as np

# The first weights. Weight 0 stands for no feature.
cdef enum:
    EXTRA = 1  # times each arc's own cost
    SPELLED_EXTRA = 2  # the same again, for a POC node
    KINDS = 3  # one for each kind of arc

EXTRA_WEIGHT, SPELLED_EXTRA_WEIGHT, KIND_WEIGHTS = EXTRA, SPELLED_EXTRA, KINDS
N_FIXED_WEIGHTS = KINDS + N_KINDS

cdef enum:
    LOOK_AHEAD = 12  # nodes; there are at least as many as arcs

# A float holds exp() of this many nats.
cdef float MAX_NATS = 80


cdef struct Step:
    # A node, as reached from a range of arrivals that all lead it into one state.
    double log_mass  # of the paths up to and including it
    double inflow  # the sum of each arrival's mass times its connection
    const Arc* arc
    uint32_t row
    uint32_t state
    uint32_t first_from
    uint32_t end_from
    uint32_t sibling  # the step before it that ends at the same junction
    uint32_t to  # its arrival; NONE if it fell out of the beam
    float part  # of that arrival's mass


cdef struct Arrival:
    double mass  # relative to the junction's best step
    double probability
    uint32_t state


@cython.final
cdef class Learner:
    """`field` is a `Field` of field.py, whose weights are changed in place."""

    cdef Graphs graphs
    cdef const uint16_t[::1] left_ids
    cdef const uint16_t[::1] right_ids
    cdef const uint32_t[:, ::1] features
    cdef const uint32_t[:, ::1] from_parts
    cdef const uint32_t[:, ::1] to_parts
    cdef const int32_t[::1] branch_of
    cdef const uint16_t[:, ::1] branches
    cdef float[::1] weights
    cdef float[::1] squares
    cdef float extra_scale
    cdef float margin
    cdef double beam
    cdef double negligible

    cdef float[::1] gradient
    cdef float[::1] moments  # the sum of each change times the number of updates before it
    cdef size_t n_updates
    cdef uint8_t[::1] is_touched
    cdef uint32_t[::1] touched
    cdef size_t n_touched

    cdef uint32_t[::1] last_steps  # by junction
    cdef uint32_t[::1] arrival_of  # by state; stale unless that arrival points back
    cdef Step* steps
    cdef Arrival* arrivals
    cdef size_t n_steps, n_arrivals, step_capacity, arrival_capacity

    def __init__(self, Graphs graphs not None, field, float margin, double beam, double negligible):
        """Steps more than `beam` nats behind the best into their junction go no further."""
        field.check(graphs.n_rows)
        self.graphs, self.beam, self.negligible = graphs, beam, negligible
        self.left_ids, self.right_ids, self.features = field.rows
        self.from_parts, self.to_parts = field.from_parts, field.to_parts
        self.branch_of, self.branches = field.branch_tables()
        self.weights, self.squares = field.weights, field.squares
        self.extra_scale = -field.theta
        self.margin = margin
        n_weights = len(field.weights)
        self.gradient, self.moments = np.zeros((2, n_weights), np.float32)
        self.is_touched = np.zeros(n_weights, np.uint8)
        self.touched = np.zeros(n_weights, np.uint32)
        self.last_steps = np.zeros(graphs.n_junctions + 1, np.uint32)
        self.arrival_of = np.zeros(len(field.from_parts), np.uint32)

    def __dealloc__(self):
        free(self.steps)
        free(self.arrivals)

    def learn(self, const int64_t[::1] order, float rate):
        """Take a step for each of these graphs, and return the sum of their losses."""
        cdef double loss = 0
        cdef Py_ssize_t i
        if len(order) and not 0 <= min(order) <= max(order) < self.graphs.n_graphs:
            raise IndexError("there is no such graph")
        with nogil:
            for i in range(order.shape[0]):
                loss += self.differentiate(self.graphs.graphs + order[i])
                self.update(rate)
        return loss

    def loss_and_gradient(self, size_t index):
        """Return the loss of one graph, and how fast it falls as each weight grows."""
        cdef uint32_t at
        if index >= self.graphs.n_graphs:
            raise IndexError("there is no such graph")
        loss = self.differentiate(self.graphs.graphs + index)
        slopes = {}
        for at in (&self.touched[0])[:self.n_touched]:
            slopes[at] = self.gradient[at]
            self.gradient[at] = self.is_touched[at] = 0
        self.n_touched = 0
        return loss, slopes

    def average(self):
        """Replace each weight with its mean over all the steps so far."""
        cdef Py_ssize_t i
        for i in range(self.weights.shape[0] if self.n_updates else 0):
            if self.moments[i]:  # Most were never written, and take no memory yet.
                self.weights[i] -= self.moments[i] / self.n_updates
                self.moments[i] = 0
        self.n_updates = 0

    cdef void update(self, float rate) noexcept nogil:
        cdef size_t i
        cdef uint32_t at
        cdef float slope, change
        for i in range(self.n_touched):
            at = self.touched[i]
            slope = self.gradient[at]
            self.squares[at] += slope * slope
            change = rate * slope / sqrtf(self.squares[at])
            self.weights[at] += change
            self.moments[at] += change * self.n_updates
            self.gradient[at] = self.is_touched[at] = 0
        self.n_touched = 0
        self.n_updates += 1

    cdef inline void add(self, uint32_t at, float slope) noexcept nogil:
        self.gradient[at] += slope
        if not self.is_touched[at]:
            self.is_touched[at] = True
            self.touched[self.n_touched] = at
            self.n_touched += 1

    cdef double differentiate(self, const Graph* graph) except? -1 nogil:
        cdef double of_gold = self.forward(graph, True)
        self.backward(1)
        cdef double of_all = self.forward(graph, False)
        self.backward(-1)
        return of_all - of_gold

    # Scores

    cdef inline float arc_score(self, const Arc* arc) noexcept nogil:
        cdef float factor = self.weights[EXTRA]
        factor += self.weights[SPELLED_EXTRA] if arc.kind >= SPELLED_KINDS else 0
        return self.weights[KINDS + arc.kind] + factor * self.extra_scale * arc.extra

    cdef inline float row_score(self, uint32_t row) noexcept nogil:
        cdef const uint32_t* features = &self.features[row, 0]
        cdef const float* weights = &self.weights[0]
        cdef float score = 0
        cdef Py_ssize_t k
        for k in range(self.features.shape[1]):
            score += weights[features[k]]
        return score

    cdef inline float connection(self, uint32_t state, uint32_t left) noexcept nogil:
        """Return exp() of its score."""
        cdef const uint32_t* from_parts = &self.from_parts[state, 0]
        cdef const uint32_t* to_parts = &self.to_parts[left, 0]
        cdef const float* weights = &self.weights[0]
        cdef float score = 0
        cdef Py_ssize_t k
        for k in range(self.from_parts.shape[1]):
            score += weights[from_parts[k] + to_parts[k]]
        return expf(max(min(score, MAX_NATS), -MAX_NATS))

    # The two passes

    cdef double forward(self, const Graph* graph, bint only_gold) except? -1 nogil:
        """Return the log of the paths' sum. The last arrival is the end of the sentence."""
        cdef const Arc* arcs = self.graphs.arcs
        cdef const uint32_t* nodes = self.graphs.nodes + graph.first_node
        cdef uint32_t junction = closed_at(0), last = arcs[graph.end_arc - 1].target, first = 0
        cdef double base = 0, score
        cdef size_t i, k
        for i in range(last + 1):
            self.last_steps[i] = NONE
        reserve(&self.arrivals, &self.arrival_capacity, 1, sizeof(Arrival))
        self.arrivals[0], self.n_arrivals, self.n_steps = Arrival(1, 0, 0), 1, 0
        for i in range(graph.first_arc, graph.end_arc):
            if arcs[i].source != junction:
                junction, first = arcs[i].source, self.n_arrivals
                base = self.arrive(junction)
            if not only_gold and i + LOOK_AHEAD < graph.end_arc:
                prefetch(&self.features[row_of(nodes[LOOK_AHEAD]), 0])
            for k in range(arcs[i].n_nodes if first < self.n_arrivals else 0):
                if is_gold(nodes[k]) or not only_gold:
                    score = base + self.arc_score(arcs + i) + self.margin * (not is_gold(nodes[k]))
                    self.add_steps(arcs + i, row_of(nodes[k]), first, score)
            nodes += arcs[i].n_nodes
        base = self.arrive(last)
        return base + log(self.arrivals[self.n_arrivals - 1].mass)

    cdef int add_steps(
        self, const Arc* arc, uint32_t row, uint32_t first, double score
    ) except -1 nogil:
        """A word that a trigram looks back through leads to a state for each arrival."""
        cdef uint32_t left = self.left_ids[row], state = self.right_ids[row], end, i
        cdef int32_t branch = self.branch_of[left]
        cdef double inflow
        score += self.row_score(row)
        while first < self.n_arrivals:
            end, inflow = self.n_arrivals, 0
            if branch >= 0:
                end, state = first + 1, self.branches[branch, self.arrivals[first].state]
            for i in range(first, end):
                inflow += self.arrivals[i].mass * self.connection(self.arrivals[i].state, left)
            reserve(&self.steps, &self.step_capacity, self.n_steps + 1, sizeof(Step))
            self.steps[self.n_steps] = Step(
                score + log(inflow), inflow, arc, row, state, first, end,
                self.last_steps[arc.target], NONE, 0,
            )
            self.last_steps[arc.target] = self.n_steps
            self.n_steps += 1
            first = end
        return 0

    cdef double arrive(self, uint32_t junction) except? -1 nogil:
        """Merge the steps into a junction by their state. Return the log mass of the best."""
        cdef uint32_t index = self.last_steps[junction], first = self.n_arrivals, to
        cdef double best = -INFINITY
        cdef Step* step
        while index != NONE:
            best, index = max(best, self.steps[index].log_mass), self.steps[index].sibling
        reserve(&self.arrivals, &self.arrival_capacity, self.n_steps + 1, sizeof(Arrival))
        index = self.last_steps[junction]
        while index != NONE:
            step = self.steps + index
            index = step.sibling
            if step.log_mass < best - self.beam:
                continue
            to = self.arrival_of[step.state]
            if not first <= to < self.n_arrivals or self.arrivals[to].state != step.state:
                to = self.arrival_of[step.state] = self.n_arrivals
                self.arrivals[to] = Arrival(0, 0, step.state)
                self.n_arrivals += 1
            step.to, step.part = to, exp(step.log_mass - best)
            self.arrivals[to].mass += step.part
        return best

    cdef void backward(self, float sign) noexcept nogil:
        """Add each feature's expected count to the gradient, with a sign."""
        cdef const Step* step
        cdef double probability
        cdef size_t i
        self.arrivals[self.n_arrivals - 1].probability = 1
        for i in range(self.n_steps, 0, -1):
            step = self.steps + i - 1
            if step.to != NONE:
                probability = self.arrivals[step.to].probability * step.part
                if probability > self.negligible * self.arrivals[step.to].mass:
                    self.credit(step, probability / self.arrivals[step.to].mass, sign)

    cdef void credit(self, const Step* step, double probability, float sign) noexcept nogil:
        cdef uint32_t left = self.left_ids[step.row], i
        cdef float slope = sign * probability, extra = self.extra_scale * step.arc.extra
        cdef Arrival* before
        cdef double share
        cdef Py_ssize_t k
        self.add(KINDS + step.arc.kind, slope)
        self.add(EXTRA, slope * extra)
        self.add(SPELLED_EXTRA, slope * extra * (step.arc.kind >= SPELLED_KINDS))
        for k in range(self.features.shape[1]):
            self.add(self.features[step.row, k], slope)
        for i in range(step.first_from, step.end_from):
            before = self.arrivals + i
            share = probability * before.mass * self.connection(before.state, left) / step.inflow
            before.probability += share
            for k in range(self.from_parts.shape[1] if share > self.negligible else 0):
                self.add(self.from_parts[before.state, k] + self.to_parts[left, k], sign * share)
