"""What ChaSen's -m and -p print in place of the best path."""

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t
from libc.stdlib cimport free

from kyusu._native cimport reserve
from kyusu.lattice._lattice cimport Lattice, Rivals, rivals_before
from kyusu.lattice._near cimport is_near, mark_near
from kyusu.lattice._own cimport Own, own_features
from kyusu.lattice._path cimport UNKNOWN, Path, Token
from kyusu.lattice._search cimport Search
from kyusu.lattice._stage cimport Stage
from kyusu.lexicon._lexicon cimport Text

from kyusu.errors import DataError
from kyusu.lexicon.chasen.layout import Details, marked_row

cdef enum:
    MAX_TOKENS = 1 << 22  # in all the paths of one sentence


cdef class NearBest(Stage):
    cdef Lattice lattice
    cdef Search search
    cdef int64_t width

    def __init__(self, Lattice lattice not None, int width):
        super().__init__(lattice.search.line)
        self.lattice, self.search, self.width = lattice, lattice.search, width
        self.finds_path = True


@cython.final
cdef class NearWords(NearBest):
    """Lists each word of the paths within the cost width, in the order of the lattice."""

    cdef uint8_t* marks
    cdef size_t capacity

    def __dealloc__(self):
        free(self.marks)

    cdef int run(self, Path path) except -1 nogil:
        cdef uint32_t last = self.search.n_nodes - 1, node
        reserve(&self.marks, &self.capacity, last + 1, 1)
        mark_near(self.search, self.width, self.marks)
        path.begin(0, self.search.nodes.totals[last])
        for node in range(1, last):
            if self.marks[node]:
                self.lattice.describe(node, path.add_token())
        return 0


cdef struct Turn:
    uint32_t node
    uint32_t n_tried  # of its predecessors


@cython.final
cdef class NearPaths(NearBest):
    """Lists those paths one after another, depth first from the end. A marked token ends each."""

    cdef Turn* turns  # from the end of the sentence back
    cdef size_t capacity
    cdef bytes mark
    cdef Own end_of_path

    def __init__(self, lattice, width):
        super().__init__(lattice, width)
        self.mark = marked_row(Details.END_OF_PATH).encode()
        self.end_of_path = own_features(self.tables.boundary.features)
        self.end_of_path.details = Text(self.mark, len(self.mark))

    def __dealloc__(self):
        free(self.turns)

    cdef int run(self, Path path) except -1 nogil:
        cdef size_t depth = 1
        cdef uint32_t before
        cdef Turn* turn
        cdef Rivals rivals
        reserve(&self.turns, &self.capacity, self.line.sentence.n_units + 2, sizeof(Turn))
        self.turns[0] = Turn(self.search.n_nodes - 1, 0)
        path.begin(0, self.search.nodes.totals[self.turns[0].node])
        while depth:
            turn = self.turns + depth - 1
            rivals = rivals_before(self.search, turn.node)
            if turn.n_tried == rivals.size:
                depth -= 1
                continue
            before = rivals.nodes[turn.n_tried]
            turn.n_tried += 1
            if not is_near(self.search, before, turn.node, self.width):
                continue
            if before == 0:
                self.add_path(path, depth)
            else:
                self.turns[depth] = Turn(before, 0)
                depth += 1
        return 0

    cdef int add_path(self, Path path, size_t depth) except -1 nogil:
        cdef size_t i
        if path.n_tokens + depth > MAX_TOKENS:
            with gil:
                raise DataError(
                    f"the paths of one sentence hold more than {<int>MAX_TOKENS:,} words; "
                    "lower -w, or use -m"
                )
        for i in range(depth, 0, -1):
            self.lattice.describe(self.turns[i - 1].node, path.add_token())
        cdef Token* end = path.tokens + path.n_tokens - 1
        end.status, end.own = UNKNOWN, &self.end_of_path
        return 0
