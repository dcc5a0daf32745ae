"""Sum the weights of transitions and relations, from one table that is not pruned.

A look-up in it is one cache miss, where `Classifier` has two, and training can change it in place.
"""

cimport cython
from libc.stdint cimport int32_t, uint32_t, uint64_t

from kyusu._native cimport add_rows, prefetch
from kyusu.depend._stacks cimport LEFT_ARC, Stacks, Subtree
from kyusu.depend._view cimport MAX_TEMPLATES, View, find_slots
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

    cdef void read(self, uint32_t state, size_t place) noexcept nogil:
        """Give a state a place, by which it is known until another takes that."""
        cdef uint64_t* window = self.windows + place * self.view.n_values
        cdef const Subtree* nodes = self.stacks.nodes
        self.view.read(nodes, self.rows, self.n_words, self.stacks.states + state, window)

    cdef void score(self, const uint32_t* states, size_t n_states) noexcept nogil:
        """Give the states the first places, and fill `sums`."""
        cdef size_t n_slots = self.view.transitions.n_items, i, k
        cdef const uint64_t* window
        for i in range(n_states):
            self.read(states[i], i)
            window = self.windows + i * self.view.n_values
            find_slots(&self.view.transitions, window, self.bits, self.slots + i * n_slots)
            for k in range(i * n_slots, (i + 1) * n_slots):
                prefetch(self.weights + <size_t>self.slots[k] * GROUP)
        for i in range(n_states):
            add_rows(self.weights, GROUP, self.slots + i * n_slots, n_slots, self.sums + i * GROUP)

    cdef uint64_t relation_slots(self, size_t place, int arc, uint32_t* slots) noexcept nogil:
        """Write a slot for each feature of an arc, in units of LANES; return their fingerprint."""
        cdef const uint64_t* window = self.windows + place * self.view.n_values
        return find_slots(self.view.relations + (arc - LEFT_ARC), window, self.bits - 1, slots)

    cdef uint32_t best_relation(self, const uint32_t* slots) noexcept nogil:
        """Fill `relation_sums`, and return the first of the greatest."""
        cdef size_t n_slots = self.view.relations[0].n_items
        cdef int32_t* sums = self.relation_sums
        cdef uint32_t best = 0, i
        for i in range(n_slots):
            prefetch(self.weights + <size_t>slots[i] * LANES)
            prefetch(self.weights + <size_t>slots[i] * LANES + self.n_relations - 1)
        for i in range((self.n_relations + LANES - 1) // LANES):
            add_rows(self.weights + i * LANES, LANES, slots, n_slots, sums + i * LANES)
        for i in range(1, self.n_relations):
            best = i if sums[i] > sums[best] else best
        return best

    cdef uint32_t name(self, size_t place, int arc) noexcept nogil:
        """Return an arc's relation. Many states of a beam ask about the same arc."""
        cdef uint32_t slots[MAX_TEMPLATES]
        cdef uint64_t fingerprint = self.salt + self.relation_slots(place, arc, slots)
        cdef Naming* memo = self.memos + (fingerprint >> 32) % N_MEMOS
        if memo.fingerprint != fingerprint:
            memo[0] = Naming(fingerprint, self.best_relation(slots))
        return memo.relation
