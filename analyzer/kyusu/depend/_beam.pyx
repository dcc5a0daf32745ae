"""Search for the best sequence of transitions with a beam (Zhang and Clark 2008)."""

cimport cython
from libc.stdint cimport INT32_MAX, int16_t, int32_t, int64_t, uint32_t, uint64_t
from libc.stdlib cimport free

from kyusu._native cimport resize
from kyusu.depend._scorer cimport GROUP, MAX_RELATIONS, MAX_WIDTH, ONE, Scorer
from kyusu.depend._stacks cimport (
    N_TRANSITIONS, RIGHT_ARC, Stacks, State, Subtree, applies, is_arc, is_final
)
from kyusu.depend._words cimport Words
from kyusu.lattice._line cimport Line
from kyusu.lattice._path cimport Path
from kyusu.lattice._stage cimport Stage
from kyusu.lexicon._lexicon cimport Text, address_of

cdef enum:
    MIN_BITS = 2
    MAX_BITS = 28
    # Every state is kept to the end of the line. From this many on, the beam holds only one.
    MAX_STATES = 1 << 18


cdef class Beam:
    def __init__(self, options):
        self.scorer = Scorer(options)
        self.stacks = self.scorer.stacks
        self.swaps = options["swaps"]
        self.width = options["width"]
        self.lead = round(options["lead"] * ONE)
        self.scorer.bits = options["bits"]
        if not 0 < self.width <= MAX_WIDTH or not 0 <= self.lead <= INT32_MAX:
            raise ValueError("the beam's width or lead is out of range")
        if not MIN_BITS <= self.scorer.bits <= MAX_BITS:
            raise ValueError("the size of the beam's table is out of range")

    @property
    def n_weights(self):
        return (<size_t>GROUP << self.scorer.bits) + MAX_RELATIONS

    cdef int begin(self, const uint64_t* rows, uint32_t n_words) except -1 nogil:
        self.stacks.begin(n_words, self.swaps)
        self.scorer.begin(rows, n_words)
        self.states[0], self.n_states = 0, 1
        return 0

    cdef bint is_done(self) noexcept nogil:
        """States with more swaps than the best would take longer, and are not waited for."""
        return is_final(self.stacks, self.stacks.states + self.states[0])

    cdef int advance(self, uint32_t width) except -1 nogil:
        """Take one more transition in each state, in every way, and keep the best."""
        cdef uint32_t before[MAX_WIDTH]
        cdef uint32_t i, state
        cdef Candidate candidate
        self.scorer.score(self.states, self.n_states)
        self.n_candidates = 0
        for i in range(self.n_states):
            before[i] = self.states[i]
            expand(self, i)
        self.n_states = 0
        for i in range(self.n_candidates):
            candidate = self.candidates[i]
            if self.n_states == width or candidate.score < self.candidates[0].score - self.lead:
                break
            state = self.take(before[candidate.place], candidate)
            if not has_twin(self, state):
                self.states[self.n_states] = state
                self.n_states += 1
        return 0

    cdef uint32_t take(self, uint32_t state, Candidate candidate) except 0 nogil:
        """An arc's relation adds nothing to the score, so it is chosen only for those kept."""
        cdef uint32_t relation = 0
        if candidate.transition == N_TRANSITIONS:
            return state
        if is_arc(candidate.transition):
            relation = self.scorer.name(candidate.place, candidate.transition)
        return self.stacks.take(state, candidate.transition, relation, candidate.score)

    cdef int32_t handicap(self, uint32_t state, int transition) noexcept nogil:
        """What training adds to the score of a wrong transition."""
        return 0


cdef void expand(Beam self, uint32_t place) noexcept nogil:
    cdef uint32_t index = self.states[place]
    cdef const State* state = self.stacks.states + index
    cdef int64_t gain
    cdef int transition
    if is_final(self.stacks, state):
        offer(self, Candidate(state.score, place, N_TRANSITIONS))
    for transition in range(N_TRANSITIONS):
        if applies(self.stacks, state, transition):
            gain = self.scorer.sums[place * GROUP + transition] + self.handicap(index, transition)
            offer(self, Candidate(state.score + gain, place, transition))


cdef inline void offer(Beam self, Candidate candidate) noexcept nogil:
    """Keep the candidates sorted. Of equals, the earlier stays ahead."""
    cdef uint32_t rank = self.n_candidates
    if rank and candidate.score < self.candidates[0].score - self.lead:
        return
    while rank and self.candidates[rank - 1].score < candidate.score:
        self.candidates[rank] = self.candidates[rank - 1]
        rank -= 1
    self.candidates[rank] = candidate
    self.n_candidates += 1


cdef inline bint has_twin(Beam self, uint32_t state) noexcept nogil:
    """Tell whether a better state differs only in what is settled, and so will stay ahead."""
    cdef uint32_t i
    for i in range(self.n_states):
        if outline_of(self.stacks, self.states[i]) == outline_of(self.stacks, state):
            return True
    return False


cdef inline uint64_t outline_of(Stacks stacks, uint32_t state) noexcept nogil:
    return stacks.nodes[stacks.states[state].stack].outline


@cython.final
cdef class BeamParser(Stage):
    """Gives each token a head and a relation. Whatever the weights, they form one tree."""

    cdef Beam beam
    cdef Words words
    cdef list names  # of the relations, in UTF-8
    cdef Text* texts  # the same, after that of the root

    def __init__(self, Line line):
        super().__init__(line)
        file = line.tables.file
        options = file.json("parser")
        self.suits_nbest = True
        self.beam = Beam(options)
        self.beam.scorer.weights = <const int16_t*>address_of(
            file.array("beam.weights", "h", self.beam.n_weights)
        )
        self.words = Words(line, file, options["agreeing"], self.beam.scorer.view.used)
        self.names = [name.encode() for name in ["root", *options["names"]]]
        resize(&self.texts, len(self.names) * sizeof(Text))
        for i, name in enumerate(self.names):
            self.texts[i] = Text(<bytes>name, len(name))

    def __dealloc__(self):
        free(self.texts)

    cdef int run(self, Path path) except -1 nogil:
        self.words.describe(path)
        self.beam.begin(self.words.rows, path.n_tokens)
        while not self.beam.is_done():
            self.beam.advance(self.beam.width if self.beam.stacks.n_states < MAX_STATES else 1)
        self.write_arcs(path)
        return 0

    cdef void write_arcs(self, Path path) noexcept nogil:
        cdef const State* states = self.beam.stacks.states
        cdef const Subtree* nodes = self.beam.stacks.nodes
        cdef const State* state = states + self.beam.states[0]
        cdef const Subtree* top
        cdef uint32_t child
        cdef size_t i
        for i in range(path.n_tokens):
            path.tokens[i].head, path.tokens[i].relation = 0, self.texts
        while state != states:
            if is_arc(state.transition):
                top = nodes + states[state.previous].stack
                child = top.word if state.transition == RIGHT_ARC else nodes[top.link].word
                path.tokens[child - 1].head = nodes[state.stack].word
                path.tokens[child - 1].relation = self.texts + state.relation + 1
            state = states + state.previous
