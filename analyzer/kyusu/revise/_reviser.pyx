"""Revision learning (Nakagawa, Kudo and Matsumoto 2002), from the end of the sentence backwards."""

cimport cython
from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint32_t, uint64_t
from libc.stdlib cimport free

from kyusu._native cimport NONE, reserve
from kyusu.classify._atoms cimport GAP, N_ATOMS, RANK, TAG, Describer, describe_nothing
from kyusu.classify._classifier cimport Classifier
from kyusu.classify._examples cimport Examples
from kyusu.classify._features cimport Features, clear, end_paired, put_in_group
from kyusu.classify._templates cimport N_POSITIONS, REACH, Templates
from kyusu.lattice._graph cimport Graph, Node, newest_predecessor, step_cost
from kyusu.lattice._path cimport Path, Stage, Token
from kyusu.lattice._tables cimport holds, next_state, table_of
from kyusu.lexicon._lexicon cimport Table
from kyusu.text._sentence cimport char_offset

from kyusu.classify._atoms import ATOM_NAMES

cdef enum:
    MAX_CANDIDATES = 32
    N_GAP_STEPS = 12


cdef struct Word:
    # A word's nodes: one, unless it is spelled out in POC nodes.
    uint32_t first
    uint32_t last


cdef struct Candidate:
    int64_t cost  # of the best path through it to the words chosen so far
    uint32_t node


cdef class Ranker(Stage):
    """Ranks the words that may precede those chosen so far, and gives their features.

    Training and decoding both go through this class, so they skip the same easy steps.
    """

    cdef Graph graph
    cdef Describer describer
    cdef Templates templates
    cdef int64_t margin  # a candidate further than this behind the first is not considered
    cdef uint32_t max_candidates
    cdef bint per_tag
    cdef Candidate candidates[MAX_CANDIDATES + 1]
    cdef uint32_t n_candidates
    cdef Word* chosen  # last word first, after the end of the sentence
    cdef size_t n_chosen
    cdef size_t capacity
    cdef uint64_t window[N_POSITIONS][<int>N_ATOMS]

    def __init__(self, Graph graph, options):
        self.needs_graph = self.finds_path = True
        self.graph = graph
        self.describer = Describer(graph.candidates)
        self.templates = Templates(options["features"], options["plain_features"], ATOM_NAMES)
        self.margin = max(1, <int32_t>options["margin"])
        self.max_candidates = min(max(options["candidates"], 1), MAX_CANDIDATES)
        self.per_tag = options["per_tag"]
        self.templates.used[<int>REACH] |= 1 << TAG

    def __dealloc__(self):
        free(self.chosen)

    cdef int choose(self, uint32_t node) except -1 nogil:
        reserve(&self.chosen, &self.capacity, self.n_chosen + 1, sizeof(Word))
        self.chosen[self.n_chosen] = Word(self.graph.nodes[node].first, node)
        self.n_chosen += 1
        return 0

    cdef void rank(self) noexcept nogil:
        """List the candidates before the word last chosen, the Markov model's best first."""
        cdef const Node* nodes = self.graph.nodes
        cdef Word current = self.chosen[self.n_chosen - 1]
        cdef const Node* after = nodes + current.first
        cdef const Node* beyond = NULL
        cdef uint32_t index = newest_predecessor(self.graph, current.first), state
        cdef int64_t cost
        # A trigram lets the candidate change the cost of the step after the next.
        if after.entry.left >= self.graph.tables.matrix.first_branching and self.n_chosen > 1:
            if current.first == current.last:
                beyond = nodes + self.chosen[self.n_chosen - 2].first
        # No step of a trained model costs less than nothing, so most nodes skip the matrix.
        cdef int64_t ceiling = INT64_MAX
        if beyond == NULL and self.graph.tables.pairs is None:
            ceiling = after.total - after.cost + self.margin
        self.n_candidates = 0
        while index != NONE:
            if nodes[index].total <= ceiling or index == after.previous:
                state = nodes[index].state
                cost = step_cost(self.graph.tables, nodes + index, state, after)
                cost += nodes[index].total
                if beyond != NULL:
                    state = next_state(&self.graph.tables.matrix, state, after.entry)
                    cost += step_cost(self.graph.tables, after, state, beyond)
                if cost <= ceiling or index == after.previous:
                    self.insert(Candidate(cost, index))
            index = nodes[index].older
        while self.candidates[self.n_candidates - 1].cost > self.candidates[0].cost + self.margin:
            self.n_candidates -= 1

    cdef void insert(self, Candidate new) noexcept nogil:
        """Keep the list in order, with each word in its best state only."""
        cdef const Node* nodes = self.graph.nodes
        cdef const Node* node = nodes + new.node
        cdef const Node* other
        cdef uint32_t place = 0
        while place < self.n_candidates:
            other = nodes + self.candidates[place].node
            if other.entry == node.entry and nodes[other.first].start == nodes[node.first].start:
                if self.candidates[place].cost < new.cost:
                    return
                break
            place += 1
        if place == self.n_candidates:
            self.n_candidates = min(self.n_candidates + 1, self.max_candidates)
        while place and self.candidates[place - 1].cost >= new.cost:
            self.candidates[place] = self.candidates[place - 1]
            place -= 1
        self.candidates[place] = new

    cdef void describe(self, Word word, size_t position) noexcept nogil:
        cdef const Node* node = self.graph.nodes + word.last
        if word.last == 0 or word.last == self.graph.n_nodes - 1:
            describe_nothing(self.window[position])
        elif self.templates.used[position]:
            self.describer.describe(
                self.graph.nodes[word.first].start,
                node.end,
                table_of(self.graph.tables, node.entry),
                node.entry.word,
                self.templates.used[position],
                self.window[position],
            )

    cdef void describe_following(self) noexcept nogil:
        cdef size_t step
        for step in range(1, REACH + 1):
            self.describe(self.chosen[self.n_chosen - min(step, self.n_chosen)], REACH + step)

    cdef void read(self, uint32_t rank, Features* features) noexcept nogil:
        """Give a candidate's features. The words before it are those of its own best path."""
        cdef const Node* nodes = self.graph.nodes
        cdef uint32_t node = self.candidates[rank].node
        cdef size_t step
        for step in range(REACH + 1):
            self.describe(Word(nodes[node].first, node), REACH - step)
            node = nodes[nodes[node].first].previous
        # The first candidate's gap is its lead over the second, told apart by the rank.
        cdef int64_t gap = self.candidates[max(rank, 1u)].cost - self.candidates[0].cost
        self.window[<int>REACH][<int>RANK] = min(rank, 3u)
        self.window[<int>REACH][<int>GAP] = 2 * (gap * N_GAP_STEPS // self.margin) + (rank != 0)
        clear(features)
        self.templates.apply(self.window[0], 0, self.templates.n_paired, features)
        end_paired(features)
        self.templates.apply(
            self.window[0], self.templates.n_paired, self.templates.n_templates, features
        )
        if self.per_tag:
            put_in_group(features, self.window[<int>REACH][<int>TAG])


@cython.final
cdef class Reviser(Ranker):
    cdef Classifier classifier
    cdef Features features[MAX_CANDIDATES]
    cdef bint takes_best  # else the first that the SVM accepts
    cdef double bonus  # for an unknown word, in the units of the weights

    def __init__(self, Graph graph):
        options = graph.tables.file.json("reviser")
        super().__init__(graph, options)
        self.classifier = Classifier(graph.tables.file, "reviser")
        self.takes_best = options["decision"] == "best"
        self.bonus = options["bonus"] / self.classifier.scale

    cdef int run(self, Path path) except -1 nogil:
        self.n_chosen = 0
        self.choose(self.graph.n_nodes - 1)
        while self.graph.nodes[self.chosen[self.n_chosen - 1].first].origin != 0:
            self.rank()
            self.choose(self.candidates[self.decide()].node)
        return self.write(path)

    cdef uint32_t decide(self) noexcept nogil:
        cdef const Table* table = table_of(
            self.graph.tables, self.graph.nodes[self.candidates[0].node].entry
        )
        # The SVM has never seen a user's word, and must not overrule one.
        if self.n_candidates == 1 or table == self.graph.candidates.user.table:
            return 0
        cdef uint32_t rank, best = 0
        cdef double score, highest = 0
        cdef const Node* node
        self.describe_following()
        # Each candidate's weights are on their way from memory while the next is described.
        for rank in range(self.n_candidates):
            self.read(rank, self.features + rank)
            self.classifier.expect(self.features + rank)
        for rank in range(self.n_candidates):
            score = self.classifier.score_alone(self.features + rank)
            node = self.graph.nodes + self.candidates[rank].node
            score += self.bonus * (not holds(&self.graph.tables.words.table, node.entry))
            if not self.takes_best and score > 0:
                return rank
            if self.takes_best and (rank == 0 or score > highest):
                highest, best = score, rank
        return best

    cdef int write(self, Path path) except -1 nogil:
        """Replace the path with the chosen words, and work out its costs anew."""
        cdef const Node* nodes = self.graph.nodes
        cdef const Node* before = nodes
        cdef uint32_t state = 0
        cdef size_t i
        cdef Word word
        cdef Token* token
        path.resize(self.n_chosen - 1)
        path.total, path.is_revised = 0, True
        for i in range(path.n_tokens):
            word, token = self.chosen[self.n_chosen - 1 - i], path.tokens + i
            self.graph.describe(word.last, token)
            token.connection = step_cost(self.graph.tables, before, state, nodes + word.first)
            path.total += <int64_t>token.connection + token.cost
            token.total, token.best = path.total, True
            before = nodes + word.last
            state = before.state if word.first != word.last else next_state(
                &self.graph.tables.matrix, state, before.entry
            )
        path.total += step_cost(self.graph.tables, before, state, nodes + self.graph.n_nodes - 1)
        path.fetch_features()
        return 0


cdef struct Gold:
    uint32_t start  # in code points
    uint32_t end
    uint32_t tag


@cython.final
cdef class Teacher(Ranker):
    """Follows the gold words backwards through each lattice, and keeps the examples it meets.

    Each example's label is its rank, times two, plus one if it is the gold word.
    """

    cdef Examples examples
    cdef bint keeps_all  # else those down to the gold word, as in the paper
    cdef Gold* gold
    cdef size_t n_gold
    cdef size_t gold_capacity
    cdef readonly size_t n_steps
    cdef readonly size_t n_missed  # steps at which the gold word was no candidate

    def __init__(self, Graph graph, options, Examples examples):
        super().__init__(graph, options)
        self.examples = examples
        self.keeps_all = options["decision"] == "best"

    def __dealloc__(self):
        free(self.gold)

    def expect(self, words):
        """Take (start, end, tag) for each word of the sentence to be analyzed next."""
        reserve(&self.gold, &self.gold_capacity, len(words), sizeof(Gold))
        for i, (start, end, tag) in enumerate(words):
            self.gold[i] = Gold(start, end, tag)
        self.n_gold = len(words)

    cdef int run(self, Path path) except -1 nogil:
        cdef size_t i
        cdef uint32_t unit = self.graph.candidates.sentence.n_units, node
        self.n_chosen = 0
        self.choose(self.graph.n_nodes - 1)
        cdef bint is_linked = True
        for i in range(self.n_gold, 0, -1):
            while unit and char_offset(self.graph.candidates.sentence, unit) > self.gold[i - 1].end:
                unit -= 1
            node = self.find_gold(self.gold[i - 1], unit)
            self.n_steps += 1
            if node == NONE or not is_linked or (
                self.graph.nodes[self.chosen[self.n_chosen - 1].first].origin != unit
            ):
                self.n_missed += 1
            else:
                self.rank()
                node = self.learn(node)
            is_linked = node != NONE
            if is_linked:
                self.choose(node)
        return 0

    cdef uint32_t find_gold(self, Gold gold, uint32_t end) noexcept nogil:
        """Return the cheapest node of the gold word; failing that, one with its span; or NONE."""
        cdef const Node* nodes = self.graph.nodes
        cdef uint32_t index = self.graph.endings[end].closed.newest, best = NONE, start
        cdef int fit, best_fit = 0
        cdef const Table* table
        while index != NONE and index != 0:
            start = nodes[nodes[index].first].start
            if char_offset(self.graph.candidates.sentence, start) == gold.start:
                table = table_of(self.graph.tables, nodes[index].entry)
                fit = 1 + (table != &self.graph.tables.words.table)
                if self.describer.tag_of(table, nodes[index].entry.word) == gold.tag:
                    fit = 3
                if fit > best_fit or fit == best_fit and nodes[index].total <= nodes[best].total:
                    best, best_fit = index, fit
            index = nodes[index].older
        return best

    cdef uint32_t learn(self, uint32_t gold) except? 0 nogil:
        """Add the examples of one step; return the gold word's node, in the state that suits it."""
        cdef const Node* nodes = self.graph.nodes
        cdef const Node* node
        cdef uint32_t rank, gold_rank = NONE
        cdef Features features
        for rank in range(self.n_candidates):
            node = nodes + self.candidates[rank].node
            if node.entry == nodes[gold].entry and (
                nodes[node.first].start == nodes[nodes[gold].first].start
            ):
                gold_rank, gold = rank, self.candidates[rank].node
        self.n_missed += gold_rank == NONE
        if self.n_candidates == 1 or gold_rank == NONE and self.keeps_all:
            return gold
        self.describe_following()
        for rank in range(self.n_candidates):
            if self.keeps_all or rank <= gold_rank:
                self.read(rank, &features)
                self.examples.add(&features, 2 * rank + (rank == gold_rank))
        return gold
