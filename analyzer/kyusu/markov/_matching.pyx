"""Maximum matching, the simplest baseline: from left to right, always the longest word."""

cimport cython
from libc.stdint cimport uint32_t

from kyusu._native cimport NONE
from kyusu.lattice._candidates cimport Matcher, next_character, skip_space
from kyusu.lattice._constraints cimport FORCED, INSIDE
from kyusu.lattice._graph cimport Graph
from kyusu.lattice._path cimport Stage


@cython.final
cdef class MaximumMatching(Stage):
    """Fixes the words, and leaves their tags to the lattice."""

    cdef Graph graph

    def __init__(self, Graph graph):
        self.needs_graph = True
        self.graph = graph

    cdef int prepare(self) except -1 nogil:
        if self.graph.constraints.active:
            return 0
        cdef uint32_t n_units = self.graph.candidates.sentence.n_units, end, slot, i
        cdef uint32_t start = skip_space(self.graph.candidates, 0, n_units)
        self.graph.constraints.clear()
        while start < n_units:
            if start >= self.graph.candidates.window_end:
                self.graph.candidates.load_window(start)
            slot = start - self.graph.candidates.window_start
            end = max(
                next_character(self.graph.candidates.classes, start),
                longest_end(&self.graph.candidates.system, slot),
                longest_end(&self.graph.candidates.user, slot),
            )
            for i in range(start + 1, end):
                self.graph.constraints.positions[i].boundary = INSIDE
            self.graph.constraints.positions[end].boundary = FORCED
            start = skip_space(self.graph.candidates, end, n_units)
        self.graph.constraints.finish()
        return 0


cdef inline uint32_t longest_end(const Matcher* matcher, uint32_t slot) noexcept nogil:
    if matcher.table == NULL or matcher.longest[slot] == NONE:
        return 0
    return matcher.matches[matcher.longest[slot]].end
