"""Chunkers that are told a sentence's bunsetsu: one to be scored on heads alone, one to teach."""

cimport cython
from libc.stdint cimport int32_t, uint32_t
from libc.stdlib cimport free

from kyusu._native cimport reserve
from kyusu.bunsetsu._chunker cimport Chunker
from kyusu.classify._examples cimport Examples
from kyusu.lattice._line cimport Line
from kyusu.lattice._path cimport Path
from kyusu.text._sentence cimport char_offset


cdef struct Goal:
    uint32_t start  # in code points
    int32_t head  # negative if there is none to learn


cdef class Follower(Chunker):
    """Starts each chunk at the first word that does not start before the one it expects."""

    cdef Goal* goals
    cdef size_t n_goals
    cdef size_t goal_capacity

    def __dealloc__(self):
        free(self.goals)

    def expect(self, list chunks not None):
        """Take (offset, head) for each chunk of the sentence to come."""
        reserve(&self.goals, &self.goal_capacity, len(chunks), sizeof(Goal))
        self.n_goals = 0
        for start, head in chunks:
            self.goals[self.n_goals] = Goal(start, head)
            self.n_goals += 1

    cdef int find_chunks(self, Path path) except -1 nogil:
        cdef size_t n_reached = 1, n_before, word
        cdef uint32_t start
        for word in range(1, path.n_tokens):
            start, n_before = char_offset(self.line.sentence, path.tokens[word].start), n_reached
            while n_reached < self.n_goals and self.goals[n_reached].start <= start:
                n_reached += 1
            if n_reached > n_before:
                self.phrases.start_chunk(word)
            if n_reached == n_before or self.goals[n_reached - 1].start == start:
                self.meet(word, n_reached > n_before)
        return 0

    cdef int meet(self, size_t word, bint is_start) except -1 nogil:
        """Called for each word of which it is sure whether it starts a chunk."""
        return 0


@cython.final
cdef class Teacher(Follower):
    """Keeps an example for each word, and one for each candidate head.

    A word's label tells whether it starts a chunk. A candidate's is how many examples further on
    the right one is, which is 0 for that one itself.
    """

    cdef Examples start_examples
    cdef Examples head_examples

    def __init__(self, Line line, file, Examples starts not None, Examples heads not None):
        super().__init__(line, file)
        self.start_examples = starts
        self.head_examples = heads

    cdef int meet(self, size_t word, bint is_start) except -1 nogil:
        if self.words.uses[word].kind.is_bound:
            return 0
        self.read_start(word, self.features)
        return self.start_examples.add(self.features, is_start)

    cdef int find_head(self, uint32_t child) except -1 nogil:
        """An arc that would cross another teaches nothing, and goes to the next head beyond."""
        cdef const uint32_t* candidates = self.phrases.candidates
        cdef int32_t n_candidates = self.phrases.n_candidates, right = 0, rank
        # A wrong word may have swallowed a chunk.
        cdef int32_t goal = self.goals[child].head if self.phrases.n_chunks == self.n_goals else -1
        while right + 1 < n_candidates and <int32_t>candidates[right] < goal:
            right += 1
        if n_candidates > 1 and <int32_t>candidates[right] == goal:
            for rank in range(n_candidates):
                self.phrases.read_arc(child, rank, self.features)
                self.head_examples.add(self.features, right - rank)
        self.phrases.attach(child, candidates[right], 0)
        return 0
