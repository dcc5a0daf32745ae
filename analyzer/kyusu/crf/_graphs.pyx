"""The lattices of a corpus, kept for many passes, with the nodes that fit its annotation marked.

They come from the engine's own candidate layer, so learning meets the words that analysis will.
"""

cimport cython
from libc.stdint cimport int32_t, uint32_t
from libc.stdlib cimport free

from kyusu._native cimport NONE, reserve
from kyusu.lattice._lattice cimport Lattice
from kyusu.lattice._path cimport Path
from kyusu.lattice._search cimport Search
from kyusu.lattice._spans cimport Span, closed_at, is_open, position_of
from kyusu.lattice._stage cimport Stage
from kyusu.lattice._tables cimport holds, primary_of
from kyusu.text._sentence cimport char_offset

FIRST_UNKNOWN_KIND, FIRST_SPELLED_KIND = UNKNOWN_KINDS, SPELLED_KINDS
N_LENGTHS = N_PRICED_LENGTHS

cdef enum:
    UNREACHED = -(1 << 30)

# What a node that has the right span earns for each of its characters.
cdef enum:
    OTHER_TAG = 2
    SPELLED_WORD = 3  # Its tag is guessed later, and may yet be right.
    GUESSED_WORD = 4
    KNOWN_WORD = 5


@cython.final
cdef class Graphs:
    def __dealloc__(self):
        free(self.graphs)
        free(self.arcs)
        free(self.nodes)

    def __len__(self):
        return self.n_graphs

    def nodes_of(self, size_t index):
        """Return (source, target, kind, extra, row, is_gold) for each node of one graph."""
        if index >= self.n_graphs:
            raise IndexError(index)
        cdef Graph graph = self.graphs[index]
        cdef const uint32_t* nodes = self.nodes + graph.first_node
        listed = []
        for arc in self.arcs[graph.first_arc:graph.end_arc]:
            for node in nodes[:arc.n_nodes]:
                listed.append(
                    (arc.source, arc.target, arc.kind, arc.extra, row_of(node), is_gold(node))
                )
            nodes += arc.n_nodes
        return listed


cdef struct Gold:
    # The annotated word that a code point is in. `start` is NONE outside any.
    uint32_t start
    uint32_t end
    int32_t label  # -1 if any tag will do


cdef struct Reach:
    # The most that a path earns up to a junction, and from it on.
    int32_t before
    int32_t after


@cython.final
cdef class Gatherer(Stage):
    """Adds the lattice of each line to `graphs`. In its model, an entry's cost is its row.

    `labels` has the number of each row's tag.
    """

    cdef Search search
    cdef Graphs graphs
    cdef const int32_t[::1] labels
    cdef Gold* gold
    cdef Reach* reach
    cdef int32_t* earnings  # by node of the line
    cdef size_t gold_capacity, reach_capacity, earning_capacity

    def __init__(self, Lattice lattice not None, Graphs graphs not None, labels):
        super().__init__(lattice.search.line)
        self.finds_path = True
        self.search, self.graphs, self.labels = lattice.search, graphs, labels

    def __dealloc__(self):
        free(self.gold)
        free(self.reach)
        free(self.earnings)

    def expect(self, size_t n_chars, words):
        """Take (start, end, label) for each word of the next text."""
        cdef Gold word = Gold(NONE, NONE, -1)
        cdef size_t i
        reserve(&self.gold, &self.gold_capacity, n_chars + 1, sizeof(Gold))
        for i in range(n_chars + 1):
            self.gold[i] = word
        for word.start, word.end, word.label in words:
            for i in range(word.start, min(word.end, n_chars)):
                self.gold[i] = word

    cdef int run(self, Path path) except -1 nogil:
        with gil:
            self.add_graph(self.graphs)
        return path.begin(0, 0)

    cdef int add_graph(self, Graphs graphs) except -1:
        cdef size_t i
        reserve(&graphs.graphs, &graphs.graph_capacity, graphs.n_graphs + 1, sizeof(Graph))
        reserve(
            &graphs.arcs, &graphs.arc_capacity, graphs.n_arcs + self.search.spans.size, sizeof(Arc)
        )
        reserve(
            &graphs.nodes,
            &graphs.node_capacity,
            graphs.n_nodes + self.search.n_nodes,
            sizeof(uint32_t),
        )
        reserve(&self.earnings, &self.earning_capacity, self.search.n_nodes, sizeof(int32_t))
        cdef Graph* graph = graphs.graphs + graphs.n_graphs
        graph[0] = Graph(graphs.n_arcs, graphs.n_arcs, graphs.n_nodes)
        for i in range(1, self.search.spans.size):
            self.add_arc(self.search.spans.items + i, graph)
        graphs.arcs[graph.end_arc - 1].target = closed_at(self.line.sentence.n_units + 1)
        graphs.n_junctions = max(graphs.n_junctions, graphs.arcs[graph.end_arc - 1].target + 1)
        graphs.n_graphs, graphs.n_arcs = graphs.n_graphs + 1, graph.end_arc
        return self.mark_gold(graph)

    cdef void add_arc(self, const Span* span, Graph* graph) noexcept nogil:
        cdef uint32_t kind = self.kind_of(span), row, i
        cdef uint32_t start = char_offset(self.line.sentence, span.start)
        cdef uint32_t end = char_offset(self.line.sentence, position_of(span.target))
        cdef const Gold* gold = self.gold + start
        cdef bint has_span = (
            gold.start != NONE
            and end <= gold.end
            and is_open(span.source) == (start != gold.start or end == start)
            and is_open(span.target) == (end != gold.end)
        )
        cdef int32_t earned
        self.graphs.arcs[graph.end_arc] = Arc(
            span.source, span.target, span.extra, span.n_entries, kind
        )
        graph.end_arc += 1
        for i in range(span.n_entries):
            row = span.entries[i].cost
            if not has_span:
                earned = 0
            elif gold.label < 0 or self.labels[row] == gold.label:
                earned = KNOWN_WORD if kind == KNOWN_KIND else GUESSED_WORD
            else:
                earned = SPELLED_WORD if kind >= SPELLED_KINDS else OTHER_TAG
            self.earnings[self.graphs.n_nodes - graph.first_node] = earned * (end - start)
            self.graphs.nodes[self.graphs.n_nodes] = 2 * row
            self.graphs.n_nodes += 1
            self.graphs.n_rows = max(self.graphs.n_rows, row + 1)

    cdef uint32_t kind_of(self, const Span* span) noexcept nogil:
        if span.entries == self.tables.boundary_entries or (
            holds(&self.tables.words.table, span.entries)
        ):
            return KNOWN_KIND
        cdef uint32_t category = primary_of(self.line.classes[span.start])
        if self.tables.poc is not None and holds(&self.tables.poc.table, span.entries):
            return SPELLED_KINDS + category
        cdef uint32_t length = min(position_of(span.target) - span.start, N_PRICED_LENGTHS)
        return UNKNOWN_KINDS + category * N_PRICED_LENGTHS + length - 1

    cdef int mark_gold(self, const Graph* graph) except -1 nogil:
        """Mark the paths that earn most. Where no node fits a word, every way across it is gold."""
        cdef const Arc* arcs = self.graphs.arcs
        cdef uint32_t* nodes = self.graphs.nodes + graph.first_node
        cdef uint32_t last = arcs[graph.end_arc - 1].target
        cdef size_t node = 0, i, _
        reserve(&self.reach, &self.reach_capacity, last + 1, sizeof(Reach))
        cdef Reach* reach = self.reach
        cdef Reach* source
        cdef Reach* target
        for i in range(last + 1):
            reach[i] = Reach(UNREACHED, UNREACHED)
        reach[closed_at(0)].before = reach[last].after = 0
        for i in range(graph.first_arc, graph.end_arc):
            source, target = reach + arcs[i].source, reach + arcs[i].target
            for _ in range(arcs[i].n_nodes):
                target.before = max(target.before, source.before + self.earnings[node])
                node += 1
        for i in range(graph.end_arc, graph.first_arc, -1):
            source, target = reach + arcs[i - 1].source, reach + arcs[i - 1].target
            for _ in range(arcs[i - 1].n_nodes):
                node -= 1
                source.after = max(source.after, self.earnings[node] + target.after)
                if source.before + self.earnings[node] + target.after == reach[last].before:
                    nodes[node] += 1
        return 0
