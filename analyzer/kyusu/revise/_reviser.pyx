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
from kyusu.lattice._lattice cimport Lattice, Rivals, first_node_of, rivals_at, rivals_before
from kyusu.lattice._path cimport Path, Token
from kyusu.lattice._search cimport Search, Word, cost_of, entry_of, span_of, state_of, step_cost
from kyusu.lattice._spans cimport closed_at, position_of
from kyusu.lattice._stage cimport Stage
from kyusu.lattice._tables cimport holds, next_state, primary_of, table_of
from kyusu.lexicon._lexicon cimport Cell, Entry, Table, find_word
from kyusu.text._sentence cimport char_offset

from kyusu.classify._atoms import ATOM_NAMES

cdef enum:
    MAX_CANDIDATES = 32
    N_GAP_STEPS = 12


cdef struct Candidate:
    int64_t cost  # of the best path through it to the words chosen so far
    uint32_t node


cdef inline bint precedes(Candidate a, Candidate b) noexcept nogil:
    return a.cost < b.cost or a.cost == b.cost and a.node < b.node


cdef class Ranker(Stage):
    """Ranks the words that may precede those chosen so far, and gives their features.

    Training and decoding both go through this class, so they skip the same easy steps.
    """

    cdef Lattice lattice
    cdef Search search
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

    def __init__(self, Lattice lattice not None, options):
        super().__init__(lattice.search.line)
        self.finds_path = True
        self.skips_losers = options.get("skips_losers", False) and self.tables.pairs is None
        self.lattice = lattice
        self.search = lattice.search
        self.describer = Describer(self.line)
        self.templates = Templates(options["features"], options["plain_features"], ATOM_NAMES)
        self.margin = max(1, <int32_t>options["margin"])
        self.max_candidates = min(max(options["candidates"], 1), MAX_CANDIDATES)
        self.per_tag = options["per_tag"]
        self.templates.used[<int>REACH] |= 1 << TAG

    def __dealloc__(self):
        free(self.chosen)

    cdef inline Word word_to(self, uint32_t node) noexcept nogil:
        return Word(first_node_of(self.lattice, node), node)

    cdef inline uint32_t start_of(self, uint32_t node) noexcept nogil:
        return span_of(self.search, first_node_of(self.lattice, node)).start

    cdef inline bint is_same_word(self, uint32_t a, uint32_t b) noexcept nogil:
        """The two nodes end together. Another reading of a word does not make it another."""
        cdef const Table* words = &self.tables.words.table
        cdef const Entry* one = entry_of(self.search, a)
        cdef const Entry* other = entry_of(self.search, b)
        cdef bint is_alike = one == other or (
            one.left == other.left
            and holds(words, one)
            and holds(words, other)
            and words.ids[one.word].pos == words.ids[other.word].pos
        )
        return is_alike and self.start_of(a) == self.start_of(b)

    cdef inline uint32_t chosen_from(self) noexcept nogil:
        """Return where the words end that may precede those chosen so far."""
        return position_of(span_of(self.search, self.chosen[self.n_chosen - 1].first).source)

    cdef int choose(self, uint32_t node) except -1 nogil:
        reserve(&self.chosen, &self.capacity, self.n_chosen + 1, sizeof(Word))
        self.chosen[self.n_chosen] = self.word_to(node)
        self.n_chosen += 1
        return 0

    cdef void rank(self) noexcept nogil:
        """List the candidates before the word last chosen, the Markov model's best first."""
        cdef const int64_t* totals = self.search.nodes.totals
        cdef Word current = self.chosen[self.n_chosen - 1]
        cdef uint32_t after = current.first, beyond = NONE, node, state
        cdef const Entry* entry = entry_of(self.search, after)
        cdef Rivals rivals = rivals_before(self.search, after)
        cdef int64_t cost, ceiling = INT64_MAX
        # The answer must be the same when the lattice was made for marginals too.
        cdef bint has_losers = (
            self.skips_losers
            and self.search.candidates.every_entry
            and not self.line.constraints.has_patterns
        )
        # A trigram lets the candidate change the cost of the step after the next.
        if entry.left >= self.tables.matrix.first_branching and self.n_chosen > 1:
            if current.first == current.last:
                beyond = self.chosen[self.n_chosen - 2].first
        if beyond == NONE and self.tables.pairs is None:
            ceiling = totals[after] - cost_of(self.search, after) + self.margin
        self.n_candidates = 0
        for node in rivals.nodes[:rivals.size]:
            state = state_of(self.search, node)
            cost = totals[node] + step_cost(self.search, node, state, after)
            if beyond != NONE:
                state = next_state(&self.tables.matrix, state, entry)
                cost += step_cost(self.search, after, state, beyond)
            if cost <= ceiling and not (has_losers and self.is_loser(node)):
                self.insert(Candidate(cost, node))
        while self.candidates[self.n_candidates - 1].cost > self.candidates[0].cost + self.margin:
            self.n_candidates -= 1

    cdef bint is_loser(self, uint32_t node) noexcept nogil:
        cdef const Entry* entry = entry_of(self.search, node)
        cdef const Table* table = table_of(self.tables, entry)
        cdef uint32_t start = span_of(self.search, node).start
        cdef uint32_t n_units = position_of(span_of(self.search, node).target) - start
        cdef const Cell* cell = NULL
        if table == &self.tables.unknown.table:
            cell = self.tables.unknown_cells + primary_of(self.line.classes[start])
        elif table != NULL and table in (&self.tables.words.table, self.tables.user_table):
            cell = find_word(table, self.line.sentence.chars + start, n_units)
        return cell != NULL and cell.n_live <= entry - table.entries - cell.first < cell.n_entries

    cdef void insert(self, Candidate new) noexcept nogil:
        """Keep the list in order, with each word in its best state only."""
        cdef uint32_t place = 0
        while place < self.n_candidates and not self.is_same_word(
            self.candidates[place].node, new.node
        ):
            place += 1
        if place == self.n_candidates:
            self.n_candidates = min(self.n_candidates + 1, self.max_candidates)
        elif precedes(self.candidates[place], new):
            return
        while place and precedes(new, self.candidates[place - 1]):
            self.candidates[place] = self.candidates[place - 1]
            place -= 1
        self.candidates[place] = new

    cdef void describe(self, Word word, size_t position) noexcept nogil:
        cdef const Entry* entry = entry_of(self.search, word.last)
        if word.last == 0 or word.last == self.search.n_nodes - 1:
            describe_nothing(self.window[position])
        elif self.templates.used[position]:
            self.describer.describe(
                span_of(self.search, word.first).start,
                position_of(span_of(self.search, word.last).target),
                table_of(self.tables, entry),
                entry.word,
                self.templates.used[position],
                self.window[position],
            )

    cdef void describe_following(self) noexcept nogil:
        cdef size_t step
        for step in range(1, REACH + 1):
            self.describe(self.chosen[self.n_chosen - min(step, self.n_chosen)], REACH + step)

    cdef void read(self, uint32_t rank, Features* features) noexcept nogil:
        """Give a candidate's features. The words before it are those of its own best path."""
        cdef Word word = self.word_to(self.candidates[rank].node)
        cdef size_t step
        for step in range(REACH + 1):
            self.describe(word, REACH - step)
            word = self.word_to(self.search.nodes.previous[word.first])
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

    def __init__(self, Lattice lattice not None):
        options = lattice.tables.file.json("reviser")
        super().__init__(lattice, options)
        self.classifier = Classifier(lattice.tables.file, "reviser")
        self.takes_best = options["decision"] == "best"
        self.bonus = options["bonus"] / self.classifier.scale

    cdef int run(self, Path path) except -1 nogil:
        self.n_chosen = 0
        self.choose(self.search.n_nodes - 1)
        while self.chosen_from() != 0:
            self.rank()
            self.choose(self.candidates[self.decide()].node)
        return self.write(path)

    cdef uint32_t decide(self) noexcept nogil:
        cdef const Entry* entry = entry_of(self.search, self.candidates[0].node)
        cdef const Table* table = table_of(self.tables, entry)
        # The SVM has never seen a user's word, and must not overrule one.
        if self.n_candidates == 1 or table == self.tables.user_table:
            return 0
        cdef uint32_t rank, best = 0
        cdef double score, highest = 0
        self.describe_following()
        # Each candidate's weights are on their way from memory while the next is described.
        for rank in range(self.n_candidates):
            self.read(rank, self.features + rank)
            self.classifier.expect(self.features + rank)
        for rank in range(self.n_candidates):
            score = self.classifier.score_alone(self.features + rank)
            entry = entry_of(self.search, self.candidates[rank].node)
            score += self.bonus * (not holds(&self.tables.words.table, entry))
            if not self.takes_best and score > 0:
                return rank
            if self.takes_best and (rank == 0 or score > highest):
                highest, best = score, rank
        return best

    cdef int write(self, Path path) except -1 nogil:
        """Replace the path with the chosen words, and work out its costs anew."""
        cdef uint32_t before = 0, state = 0
        cdef size_t i
        cdef Word word
        cdef Token* token
        path.begin(self.n_chosen - 1, 0)
        path.is_revised = True
        for i in range(path.n_tokens):
            word, token = self.chosen[self.n_chosen - 1 - i], path.tokens + i
            self.lattice.describe(word.last, token)
            token.connection = step_cost(self.search, before, state, word.first)
            path.total += <int64_t>token.connection + token.cost
            token.total, token.best = path.total, True
            before = word.last
            state = state_of(self.search, before) if word.first != word.last else next_state(
                &self.tables.matrix, state, token.entry
            )
        path.total += step_cost(self.search, before, state, self.search.n_nodes - 1)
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

    def __init__(self, Lattice lattice, options, Examples examples):
        super().__init__(lattice, options)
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
        cdef uint32_t unit = self.line.sentence.n_units, node
        self.n_chosen = 0
        self.choose(self.search.n_nodes - 1)
        path.begin(0, 0)
        cdef bint is_linked = True
        for i in range(self.n_gold, 0, -1):
            while unit and char_offset(self.line.sentence, unit) > self.gold[i - 1].end:
                unit -= 1
            node = self.find_gold(self.gold[i - 1], unit)
            self.n_steps += 1
            if node == NONE or not is_linked or self.chosen_from() != unit:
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
        cdef Rivals ending = rivals_at(self.search, closed_at(end))
        cdef Candidate best = Candidate(0, NONE), found
        cdef uint32_t node
        cdef int fit, best_fit = 0
        cdef const Table* table
        for node in ending.nodes[:ending.size]:
            if node == 0 or char_offset(self.line.sentence, self.start_of(node)) != gold.start:
                continue
            table = table_of(self.tables, entry_of(self.search, node))
            fit = 1 + (table != &self.tables.words.table)
            if self.describer.tag_of(table, entry_of(self.search, node).word) == gold.tag:
                fit = 3
            found = Candidate(self.search.nodes.totals[node], node)
            if fit > best_fit or fit == best_fit and precedes(found, best):
                best, best_fit = found, fit
        return best.node

    cdef uint32_t learn(self, uint32_t gold) except? 0 nogil:
        """Add the examples of one step; return the gold word's node, in the state that suits it."""
        cdef uint32_t rank, gold_rank = NONE
        cdef Features features
        for rank in range(self.n_candidates):
            if self.is_same_word(self.candidates[rank].node, gold):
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
