"""Trigrams: a word whose next state depends on the one before gets a node for each such state.

Which states there are does not depend on any cost, so this is done before the search. The spans
of one word in its several states are *twins*. Each has one entry, and names its state.
"""

cimport cython
from libc.stdint cimport uint32_t
from libc.stdlib cimport free
from libc.string cimport memcpy, memset

from kyusu._native cimport NONE, reserve
from kyusu.lattice._spans cimport OWN_STATE, Span, Spans, append, open_at, room_for
from kyusu.lattice._tables cimport Tables, next_state


@cython.final
cdef class States:
    def __init__(self, Tables tables not None):
        """The caller keeps `tables` alive."""
        self.matrix = &tables.matrix

    def __dealloc__(self):
        free(self.given.items)
        free(self.chains)
        free(self.following)

    cdef int split(
        self, Spans* spans, size_t first_pending, size_t first_new, uint32_t first, uint32_t end
    ) except -1 nogil:
        """Rewrite the spans from `first_new` on, whose sources lie from `first` to `end`."""
        cdef size_t n_given = spans.size - first_new, i
        self.given.size = 0
        memcpy(room_for(&self.given, n_given), spans.items + first_new, n_given * sizeof(Span))
        self.first_junction, self.n_chains = open_at(first), 2 * (end - first)
        reserve(&self.chains, &self.chain_capacity, self.n_chains + 1, sizeof(Chain))
        memset(self.chains, 0xFF, self.n_chains * sizeof(Chain))
        spans.size = self.first_pending = first_pending
        for i in range(first_pending, first_new):
            add(self, spans, spans.items[i])
        for i in range(n_given):
            if self.chains[self.given.items[i].source - self.first_junction].first != NONE:
                add_words(self, spans, self.given.items[i])
        return 0


cdef inline int add(States self, Spans* spans, Span span) except -1 nogil:
    cdef uint32_t index = spans.size - self.first_pending
    cdef size_t junction = span.target - self.first_junction
    append(spans, span)
    reserve(&self.following, &self.following_capacity, index + 1, sizeof(uint32_t))
    self.following[index] = NONE
    if junction < self.n_chains:
        if self.chains[junction].first == NONE:
            self.chains[junction].first = index
        else:
            self.following[self.chains[junction].last] = index
        self.chains[junction].last = index
    return 0


cdef int add_words(States self, Spans* spans, Span span) except -1 nogil:
    """Entries that do not branch stay together."""
    cdef Span part = span
    cdef size_t i
    part.n_entries = 0
    for i in range(span.n_entries):
        if span.entries[i].left < self.matrix.first_branching:
            part.n_entries += 1
            continue
        if part.n_entries:
            add(self, spans, part)
        part.entries, part.n_entries = span.entries + i, 1
        add_twins(self, spans, part)
        part.entries, part.n_entries = span.entries + i + 1, 0
    return add(self, spans, part) if part.n_entries else 0


cdef int add_twins(States self, Spans* spans, Span word) except -1 nogil:
    cdef uint32_t index = self.chains[word.source - self.first_junction].first, state
    cdef size_t first_twin = spans.size, twin, i
    cdef Span before
    while index != NONE:
        before = spans.items[self.first_pending + index]
        for i in range(before.n_entries):
            state = before.entries[i].right if before.state == OWN_STATE else before.state
            word.state = next_state(self.matrix, state, word.entries)
            twin = first_twin
            while twin < spans.size and spans.items[twin].state != word.state:
                twin += 1
            if twin == spans.size:
                add(self, spans, word)
        index = self.following[index]
    return 0
