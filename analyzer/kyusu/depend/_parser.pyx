"""Build a tree in passes from left to right over neighbouring nodes (Yamada and Matsumoto 2003)."""

from libc.stdint cimport uint32_t, uint64_t
from libc.stdlib cimport free

from kyusu._native cimport reserve, resize
from kyusu.classify._atoms cimport N_ATOMS, Describer, describe_nothing
from kyusu.classify._classifier cimport Classifier
from kyusu.classify._features cimport Features
from kyusu.depend._context cimport Context
from kyusu.depend._forest cimport (
    LEFT, NOWHERE, ON_LEFT, ON_RIGHT, RIGHT, SHIFT, WAIT, Forest, Move, Node
)
from kyusu.lattice._line cimport Line
from kyusu.lattice._path cimport Path
from kyusu.lattice._stage cimport Stage
from kyusu.lexicon._lexicon cimport Text
from kyusu.text._hashing cimport mix3

cdef enum:
    # Each pass removes at least one of this many roots, which keeps the time linear.
    STRETCH = 32


cdef class Parser(Stage):
    """Gives each token a head and a relation. Whatever the weights, they form one tree."""

    def __init__(self, Line line, file=None):
        """`file` holds the parser's sections; by default it is the model's."""
        super().__init__(line)
        file = line.tables.file if file is None else file
        options = file.json("parser")
        self.suits_nbest = True
        self.describer = Describer(line)
        self.forest = Forest()
        self.move_context = Context(options["moves"])
        self.left_child_context = Context(oriented(options["relations"], "L", "R"))
        self.right_child_context = Context(oriented(options["relations"], "R", "L"))
        self.names = [name.encode() for name in ["root", *options["names"]]]
        resize(&self.texts, len(self.names) * sizeof(Text))
        resize(&self.marks, len(self.names))
        for i, name in enumerate(self.names):
            self.texts[i] = Text(<bytes>name, len(name))
        for i, name in enumerate(options["names"]):
            self.marks[i] = name.partition(":")[0] in options["markers"]
        if type(self) is Parser or "parser.shape" in file:
            self.moves = Classifier(file, "parser")
            self.relations = Classifier(file, "relations")
            if "screen.shape" in file:
                self.screen = Classifier(file, "screen")
                self.screen_margin = options["screen"]["margin"]
            if not (
                RIGHT < self.moves.n_classes <= WAIT + 1
                and (self.screen is None or self.screen.n_classes == self.moves.n_classes)
                and self.relations.n_classes == len(options["names"])
            ):
                raise file.damaged("its parser and its relations do not match")

    def __dealloc__(self):
        free(self.texts)
        free(self.marks)
        free(self.rows)
        free(self.decisions)

    cdef int run(self, Path path) except -1 nogil:
        cdef size_t i
        cdef uint32_t n_roots
        self.begin(path)
        while self.forest.n_roots > 1:
            n_roots = self.forest.n_roots
            self.run_pass()
            if n_roots - self.forest.n_roots <= n_roots // STRETCH:
                self.force_arcs()
        for i in range(path.n_tokens):
            path.tokens[i].head = self.forest.nodes[i + 1].head
            path.tokens[i].relation = self.texts + self.forest.nodes[i + 1].relation
        return 0

    cdef int begin(self, Path path) except -1 nogil:
        cdef size_t n_nodes = path.n_tokens + 1, i
        cdef uint64_t used = self.move_context.used | self.left_child_context.used
        self.forest.begin(path.n_tokens)
        reserve(&self.rows, &self.row_capacity, n_nodes * N_ATOMS, sizeof(uint64_t))
        reserve(&self.decisions, &self.decision_capacity, n_nodes, sizeof(Decision))
        describe_nothing(self.rows)
        for i in range(1, n_nodes):
            self.describer.describe_token(path.tokens + i - 1, used, self.rows + i * N_ATOMS)
            self.decisions[i] = Decision(0, SHIFT, LEFT, 0)
        return 0

    cdef int run_pass(self) except -1 nogil:
        """After an arc the focus steps back, so that the grown node meets its left neighbour."""
        cdef uint32_t left = self.forest.first_root
        cdef uint64_t fingerprint
        cdef Decision* decision
        cdef Features features
        while self.forest.nodes[left].neighbour[<int>ON_RIGHT] != NOWHERE:
            decision = self.decisions + left
            self.move_context.read(self.forest, self.rows, left, &features)
            fingerprint = fingerprint_of(&features, self.forest.nodes, left)
            self.n_steps += 1
            if fingerprint != decision.fingerprint:
                self.n_decisions += 1
                decision.fingerprint = fingerprint
                self.decide(left, &features, decision)
            if decision.move == LEFT or decision.move == RIGHT:
                left = self.build(left, decision.move)
                if left != self.forest.first_root:
                    left = self.forest.nodes[left].neighbour[<int>ON_LEFT]
            else:
                left = self.forest.nodes[left].neighbour[<int>ON_RIGHT]
        return 0

    cdef int force_arcs(self) except -1 nogil:
        """Where the paper would stop with a forest, build the best arc of each stretch of roots."""
        cdef uint32_t left = self.forest.first_root, best, _
        while self.forest.nodes[left].neighbour[<int>ON_RIGHT] != NOWHERE:
            best = left
            for _ in range(STRETCH):
                if self.forest.nodes[left].neighbour[<int>ON_RIGHT] == NOWHERE:
                    break
                if self.decisions[left].regret < self.decisions[best].regret:
                    best = left
                left = self.forest.nodes[left].neighbour[<int>ON_RIGHT]
            # `left` may be about to become a child, so the next stretch starts after it.
            left = self.forest.nodes[left].neighbour[<int>ON_RIGHT]
            self.build(best, self.decisions[best].best_arc)
        return 0

    cdef uint32_t build(self, uint32_t left, Move move) except 0 nogil:
        """Carry out LEFT or RIGHT, and return the head."""
        cdef uint32_t right = self.forest.nodes[left].neighbour[<int>ON_RIGHT]
        cdef uint32_t child = left, head = right, relation
        cdef Features features
        if move == RIGHT:
            self.left_child_context.read(self.forest, self.rows, left, &features)
        else:
            child, head = right, left
            self.right_child_context.read(self.forest, self.rows, left, &features)
        relation = self.name(child, head, &features)
        self.forest.attach(child, head, relation, self.marks[relation])
        return head

    cdef int decide(
        self, uint32_t left, const Features* features, Decision* decision
    ) except -1 nogil:
        if self.screen is None or judge(self.screen, features, decision) < self.screen_margin:
            judge(self.moves, features, decision)
        return 0

    cdef int name(self, uint32_t child, uint32_t head, const Features* features) except -1 nogil:
        """Return the relation of an arc that is about to be built."""
        return self.relations.choose(features, NULL, self.relations.n_classes)


def oriented(table, str child, str head):
    """Return the table of the relations with C and H, for child and head, spelled as L and R."""
    return table | {
        key: [str(text).replace("[C", f"[{child}").replace("[H", f"[{head}") for text in table[key]]
        for key in ("features", "plain_features")
    } | {"group_by": ""}


cdef inline uint64_t fingerprint_of(
    const Features* features, const Node* nodes, uint32_t left
) noexcept nogil:
    """Hash the features and the words that the target nodes cover."""
    cdef uint32_t right = nodes[left].neighbour[<int>ON_RIGHT], i
    cdef uint64_t value = mix3(
        right, nodes[left].edge[<int>ON_LEFT], nodes[right].edge[<int>ON_RIGHT]
    )
    for i in range(features.n_items):
        value += features.items[i]
    return value


cdef inline double judge(
    Classifier moves, const Features* features, Decision* decision
) noexcept nogil:
    """Fill in a decision, and return how far its move is ahead of any that acts differently."""
    cdef const double* merits = moves.merits
    decision.move = <Move>moves.choose(features, NULL, moves.n_classes)
    decision.best_arc = LEFT if merits[<int>LEFT] >= merits[<int>RIGHT] else RIGHT
    cdef int waiting = WAIT if moves.n_classes > WAIT else SHIFT
    cdef double no_arc = max(merits[<int>SHIFT], merits[waiting])
    decision.regret = (no_arc - merits[<int>decision.best_arc]) * moves.scale
    if decision.move != decision.best_arc:
        return decision.regret
    return min(-decision.regret, abs(merits[<int>LEFT] - merits[<int>RIGHT]) * moves.scale)
