"""Search for the best sequence of transitions with a beam (Zhang and Clark 2008)."""

cimport cython
from libc.stdint cimport INT32_MIN, int16_t, int32_t, int64_t, uint32_t, uint64_t
from libc.stdlib cimport free

from kyusu._native cimport resize
from kyusu.depend._scorer cimport GROUP, MAX_RELATIONS, MAX_WIDTH, ONE, Naming, Scorer
from kyusu.depend._stacks cimport (
    LEFT_ARC, N_TRANSITIONS, PUSH, RIGHT_ARC, SWAP, Action, State, Subtree, can_join, can_swap,
    is_final,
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
        self.lead = <int32_t>(options["lead"] * ONE)
        self.second = options["second"]
        self.scorer.bits = options["bits"]
        if not (
            0 < self.width <= MAX_WIDTH and self.lead >= 0 and MIN_BITS <= self.scorer.bits <= MAX_BITS
        ):
            raise ValueError("the beam's width, lead or bits are out of range")

    @property
    def n_weights(self):
        return (<size_t>GROUP << self.scorer.bits) + MAX_RELATIONS

    cdef int begin(self, const uint64_t* rows, uint32_t n_words) except -1 nogil:
        self.stacks.begin(n_words, self.swaps)
        self.scorer.begin(rows, n_words)
        self.states[0], self.n_states = 0, 1
        return 0

    cdef bint is_done(self) noexcept nogil:
        cdef uint32_t i
        for i in range(self.n_states):
            if not is_final(self.stacks, self.stacks.states + self.states[i]):
                return False
        return True

    cdef int advance(self, uint32_t width) except -1 nogil:
        """Take one more action in each state, in every way, and keep the best."""
        cdef uint32_t i
        cdef Candidate candidate
        self.scorer.score(self.states, self.n_states)
        self.n_candidates = 0
        for i in range(self.n_states):
            expand(self, i, width)
        self.n_states = 0
        for i in range(self.n_candidates):
            candidate = self.candidates[i]
            if candidate.score < self.candidates[0].score - self.lead:
                break
            self.states[i] = candidate.state
            if candidate.action.transition != N_TRANSITIONS:
                self.states[i] = self.stacks.take(candidate.state, candidate.action, candidate.score)
            self.n_states += 1
        return 0

    cdef int32_t handicap(self, uint32_t state, Action action) noexcept nogil:
        """What training adds to the score of a wrong action."""
        return 0


cdef void expand(Beam self, uint32_t place, uint32_t width) noexcept nogil:
    cdef uint32_t index = self.states[place]
    cdef const State* state = self.stacks.states + index
    cdef const int32_t* sums = self.scorer.sums + place * GROUP
    cdef const Naming* naming
    cdef int arc, rank
    if is_final(self.stacks, state):
        offer(self, Candidate(state.score, index, Action(N_TRANSITIONS, 0)), width)
    if state.buffer:
        propose(self, index, Action(PUSH, 0), sums[<int>PUSH], width)
    if can_swap(self.stacks, state):
        propose(self, index, Action(SWAP, 0), sums[<int>SWAP], width)
    if can_join(self.stacks, state):
        for arc in range(LEFT_ARC, RIGHT_ARC + 1):
            naming = self.scorer.name(place, arc)
            for rank in range(min(self.scorer.n_relations, <uint32_t>self.second)):
                propose(
                    self,
                    index,
                    Action(arc, naming.relations[rank]),
                    sums[arc] + naming.scores[rank],
                    width,
                )


cdef inline void propose(
    Beam self, uint32_t state, Action action, int32_t gain, uint32_t width
) noexcept nogil:
    cdef int64_t score = self.stacks.states[state].score + gain + self.handicap(state, action)
    offer(self, Candidate(score, state, action), width)


cdef inline void offer(Beam self, Candidate candidate, uint32_t width) noexcept nogil:
    """Keep the candidates sorted. Of equals, the earlier stays ahead."""
    cdef uint32_t place = self.n_candidates
    if place < width:
        self.n_candidates += 1
    elif candidate.score > self.candidates[place - 1].score:
        place -= 1
    else:
        return
    while place and self.candidates[place - 1].score < candidate.score:
        self.candidates[place] = self.candidates[place - 1]
        place -= 1
    self.candidates[place] = candidate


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
        options = file.json("beam")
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
            if state.action.transition == LEFT_ARC or state.action.transition == RIGHT_ARC:
                top = nodes + states[state.previous].stack
                child = top.word if state.action.transition == RIGHT_ARC else nodes[top.link].word
                path.tokens[child - 1].head = nodes[state.stack].word
                path.tokens[child - 1].relation = self.texts + state.action.relation + 1
            state = states + state.previous
