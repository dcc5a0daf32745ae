"""Sum the weights of actions, from one table that is not pruned.

A look-up in it is one cache miss, where `Classifier` has two, and training can change it in place.
"""

cimport cython
from libc.stdint cimport INT32_MIN, int16_t, int32_t, uint32_t, uint64_t

from kyusu._native cimport add_rows, prefetch
from kyusu.classify._features cimport MAX_FEATURES
from kyusu.classify._templates cimport Templates
from kyusu.depend._stacks cimport LEFT_ARC, Stacks
from kyusu.depend._view cimport View
from kyusu.text._hashing cimport mix

@cython.final
cdef class Scorer:
    """Its owner sets `weights` and `bits`."""

    def __init__(self, options):
        self.view = View(options)
        self.stacks = Stacks(options["names"], options["markers"])
        self.n_relations = len(options["names"])
        if not 0 < self.n_relations <= MAX_RELATIONS:
            raise ValueError("the number of relations is out of range")

    cdef void begin(self, const uint64_t* rows, uint32_t n_words) noexcept nogil:
        self.rows, self.n_words = rows, n_words
        self.salt = mix(self.salt, 1)

    cdef void score(self, const uint32_t* states, size_t n_states) noexcept nogil:
        """Fill `sums`. Until the next call, a state is known by its place among these."""
        cdef size_t n_slots = self.view.transitions.n_templates, n_values = self.view.n_values, i
        for i in range(n_states):
            self.view.read(
                self.stacks.nodes,
                self.rows,
                self.n_words,
                self.stacks.states + states[i],
                self.windows + i * n_values,
            )
        self.view.transitions.find_slots(self.windows, n_values, n_states, self.bits, self.slots)
        for i in range(n_states * n_slots):
            prefetch(self.weights + <size_t>self.slots[i] * GROUP)
        for i in range(n_states):
            add_rows(self.weights, GROUP, self.slots + i * n_slots, n_slots, self.sums + i * GROUP)

    cdef size_t relation_slots(self, size_t place, int transition, uint32_t* slots) noexcept nogil:
        """Write a slot for each feature of an arc, in units of LANES weights, and count them."""
        cdef const uint64_t* window = self.windows + place * self.view.n_values
        if transition == LEFT_ARC:
            self.view.left_relations.find_slots(window, 0, 1, self.bits - 1, slots)
        else:
            self.view.right_relations.find_slots(window, 0, 1, self.bits - 1, slots)
        return self.view.left_relations.n_templates

    cdef const Naming* name(self, size_t place, int transition) noexcept nogil:
        """The result is valid until the next call. Many states of a beam ask about one arc."""
        cdef uint32_t slots[MAX_FEATURES]
        cdef size_t n_slots = self.relation_slots(place, transition, slots), i
        cdef uint64_t fingerprint = self.salt
        for i in range(n_slots):
            fingerprint += <uint64_t>slots[i] * slots[i] * (2 * i + 1)
        cdef Naming* memo = self.memos + mix(0, fingerprint) % N_MEMOS
        if memo.fingerprint != fingerprint:
            memo.fingerprint = fingerprint
            find_best(self.weights, slots, n_slots, self.n_relations, memo)
        return memo


cdef void find_best(
    const int16_t* weights, const uint32_t* slots, size_t n_slots, uint32_t n_relations, Naming* best
) noexcept nogil:
    cdef int32_t sums[MAX_RELATIONS]
    cdef uint32_t i
    for i in range(n_slots):
        prefetch(weights + <size_t>slots[i] * LANES)
        prefetch(weights + <size_t>slots[i] * LANES + n_relations - 1)
    for i in range((n_relations + LANES - 1) // LANES):
        add_rows(weights + i * LANES, LANES, slots, n_slots, sums + i * LANES)
    best.scores[0], best.scores[1] = sums[0], INT32_MIN
    best.relations[0], best.relations[1] = 0, 0
    for i in range(1, n_relations):
        if sums[i] > best.scores[0]:
            best.scores[1], best.relations[1] = best.scores[0], best.relations[0]
            best.scores[0], best.relations[0] = sums[i], i
        elif sums[i] > best.scores[1]:
            best.scores[1], best.relations[1] = sums[i], i
