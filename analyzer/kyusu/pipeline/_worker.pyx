"""One thread's scratch space, and the run of each line through the stages."""

cimport cython
from cpython.object cimport PyObject
from cpython.unicode cimport PyUnicode_AsUTF8String, PyUnicode_Substring
from libc.stdint cimport int64_t, uint32_t
from libc.stdlib cimport free
from libc.string cimport memchr

from kyusu._native cimport reserve
from kyusu.lattice._candidates cimport Candidates
from kyusu.lattice._constraints cimport Constraints
from kyusu.lattice._graph cimport Graph
from kyusu.lattice._marginals cimport Marginals
from kyusu.lattice._nbest cimport NBest
from kyusu.lattice._path cimport Path, Stage, Token
from kyusu.lattice._repeats cimport Repeats
from kyusu.lattice._tables cimport Tables
from kyusu.lattice._viterbi cimport Viterbi
from kyusu.lexicon._lexicon cimport Text
from kyusu.output._buffer cimport Buffer
from kyusu.output._token cimport Schema, make_token
from kyusu.output._writer cimport Result, Writer
from kyusu.text._sentence cimport Sentence, char_offset

from kyusu.errors import DataError
from kyusu.text.reading import MAX_LINE_BYTES

cdef enum:
    MAX_STAGES = 8
    MAX_REPEATS = 10_000  # in one n-best list; fewer on a long line

cdef Py_ssize_t MAX_TEXT_BYTES = MAX_LINE_BYTES


@cython.final
cdef class Mode:
    """What to find in each line."""

    cdef readonly uint32_t n_best  # 0 for the best path alone
    cdef readonly bint all_words
    cdef readonly bint marginals
    cdef readonly bint given_tokens  # spaces and tabs separate ready-split tokens
    cdef readonly double theta  # 0 for the model's own

    def __init__(self, *, n_best=0, all_words=False, marginals=False, given_tokens=False, theta=0):
        self.n_best = n_best
        self.all_words = all_words
        self.marginals = marginals
        self.given_tokens = given_tokens
        self.theta = theta


cdef Mode BEST_PATH = Mode()


@cython.final
cdef class Collector(Writer):
    """A writer that keeps the tokens, with offsets in code points, to make objects of later."""

    cdef Path kept
    cdef Py_ssize_t* ends  # for each path: its cost, then how many tokens were kept by its end
    cdef size_t n_ends
    cdef size_t capacity

    def __cinit__(self):
        self.kept = Path()

    def __dealloc__(self):
        free(self.ends)

    cdef int write(self, Result result, Buffer out) except -1 nogil:
        cdef size_t first = self.kept.n_tokens, i
        cdef Token* token
        self.kept.resize(first + result.path.n_tokens)
        for i in range(result.path.n_tokens):
            token = self.kept.tokens + first + i
            token[0] = result.path.tokens[i]
            token.start = char_offset(result.sentence, token.start)
            token.end = char_offset(result.sentence, token.end)
        reserve(&self.ends, &self.capacity, self.n_ends + 2, sizeof(Py_ssize_t))
        self.ends[self.n_ends] = result.path.total
        self.ends[self.n_ends + 1] = self.kept.n_tokens
        self.n_ends += 2
        return 0

    cdef list tokens(self, size_t index, Schema schema, str text, bint has_probability):
        cdef Py_ssize_t i, first = self.ends[2 * index - 1] if index else 0
        return [
            make_token(schema, text, self.kept.tokens + i, has_probability)
            for i in range(first, self.ends[2 * index + 1])
        ]


@cython.final
cdef class Worker:
    """For one thread at a time. What a method returns as a Buffer is valid until the next call."""

    cdef readonly Graph graph
    cdef Sentence sentence
    cdef Candidates candidates
    cdef Constraints constraints
    cdef Viterbi viterbi
    cdef NBest nbest
    cdef Repeats repeats  # None without POC nodes
    cdef Marginals marginals
    cdef Path path
    cdef Result result
    cdef Buffer out
    cdef Collector collector
    cdef Schema schema
    cdef double theta
    cdef bint always_needs_graph
    cdef bint stage_finds_path
    cdef list stage_list
    cdef PyObject* stages[MAX_STAGES]  # the same, for use without the GIL
    cdef size_t n_stages

    def __init__(self, Tables tables, str normalization):
        self.sentence = tables.settings.speller(normalization)
        self.candidates = Candidates(tables, self.sentence)
        self.constraints = Constraints(self.sentence)
        self.viterbi = Viterbi(self.candidates)
        self.graph = Graph(self.candidates, self.constraints)
        self.nbest = NBest(self.graph)
        self.repeats = None if tables.poc is None else Repeats()
        self.theta = tables.settings.theta
        self.marginals = Marginals(self.graph, self.theta)
        self.path = Path()
        self.out = Buffer()
        self.collector = Collector()
        self.schema = Schema(tables.settings.fields, tables)
        self.always_needs_graph = tables.needs_whole_lattice
        self.stage_list = []
        self.result = Result()
        self.result.sentence = self.sentence
        self.result.path = self.path
        self.result.graph = self.graph
        self.result.marginals = self.marginals

    def add_stage(self, Stage stage not None):
        if self.n_stages == MAX_STAGES:
            raise ValueError("too many stages")
        self.stage_list.append(stage)
        self.stages[self.n_stages] = <PyObject*>stage
        self.n_stages += 1
        self.always_needs_graph |= stage.needs_graph
        self.stage_finds_path |= stage.finds_path

    def render(
        self, bytes lines not None, int64_t number, Writer writer not None, Mode mode not None
    ):
        """Write the analysis of each LF-ended line; the first has the given number."""
        cdef const char* start = lines
        cdef const char* end = start + len(lines)
        cdef const char* line_end
        self.reset()
        with nogil:
            while start < end:
                line_end = <const char*>memchr(start, c"\n", end - start)
                if line_end == NULL:
                    line_end = end
                self.load(Text(start, line_end - start), mode)
                self.result.number = number
                self.analyze(writer, mode)
                number += 1
                start = line_end + 1
        return memoryview(self.out)

    def render_spans(self, text, spans, int64_t number, Writer writer not None, Mode mode not None):
        """Write the analysis of one text under constraints; see `Constraints.set_spans`."""
        cdef bytes encoded = encode(text)
        self.reset()
        self.load(Text(encoded, len(encoded)), mode)
        if spans is not None:
            self.constraints.set_spans(spans)
        self.result.number = number
        with nogil:
            self.analyze(writer, mode)
        return memoryview(self.out)

    def paths(self, text, spans, Mode mode not None):
        """Return (tokens, cost) for each path that the mode asks for."""
        self.render_spans(text, spans, 0, self.collector, mode)
        cdef Collector found = self.collector
        return [
            (found.tokens(i, self.schema, text, mode.marginals), found.ends[2 * i])
            for i in range(found.n_ends // 2)
        ]

    def tokens_of_each(self, list texts not None, bint given_tokens=False):
        """Return the best path of each text, releasing the GIL once for them all."""
        cdef list encoded = [encode(text) for text in texts]
        cdef bytearray room = bytearray(len(texts) * sizeof(Text))
        cdef Text* lines = <Text*><char*>room
        cdef size_t n_texts = len(texts), i
        cdef Mode mode = Mode(given_tokens=True) if given_tokens else BEST_PATH
        for i in range(n_texts):
            lines[i] = Text(<bytes>encoded[i], len(<bytes>encoded[i]))
        self.reset()
        with nogil:
            for i in range(n_texts):
                self.load(lines[i], mode)
                self.analyze(self.collector, mode)
        return [self.collector.tokens(i, self.schema, texts[i], False) for i in range(n_texts)]

    def words(self, text):
        cdef bytes encoded = encode(text)
        cdef Text line = Text(encoded, len(encoded))
        cdef size_t i
        self.reset()
        with nogil:
            self.load(line, BEST_PATH)
            self.search(self.always_needs_graph)
            if self.n_stages:
                self.finish_path(BEST_PATH)
        return [
            PyUnicode_Substring(
                text,
                char_offset(self.sentence, self.path.tokens[i].start),
                char_offset(self.sentence, self.path.tokens[i].end),
            )
            for i in range(self.path.n_tokens)
        ]

    cdef int reset(self) except -1:
        self.out.size = self.collector.kept.n_tokens = self.collector.n_ends = 0
        if self.path.owned:
            self.path.owned = []
        return 0

    cdef int load(self, Text line, Mode mode) except -1 nogil:
        self.sentence.load(line.start, line.n_bytes)
        self.constraints.active = False
        if mode.given_tokens:
            self.constraints.set_tokens()
        return 0

    cdef int search(self, bint needs_graph) except -1 nogil:
        cdef size_t i
        self.candidates.begin_line()
        for i in range(self.n_stages):
            (<Stage>self.stages[i]).prepare()
        if not needs_graph:
            return self.viterbi.search(self.path)
        self.graph.build()
        return self.path.resize(0) if self.stage_finds_path else self.graph.trace(self.path)

    cdef int analyze(self, Writer writer, Mode mode) except -1 nogil:
        self.result.has_marginals = mode.marginals or writer.needs_marginals
        self.result.lists_all = mode.all_words
        self.result.rank = 0
        self.search(
            self.always_needs_graph
            or self.constraints.active
            or self.result.has_marginals
            or writer.needs_graph
            or mode.all_words
            or mode.n_best != 0
        )
        if self.result.has_marginals:
            self.marginals.theta = mode.theta if mode.theta else self.theta
            self.marginals.compute()
        if mode.n_best:
            return self.deliver_list(writer, mode)
        if mode.all_words:
            self.graph.list_all(self.path)
        self.finish_path(mode)
        if mode.all_words and self.repeats is not None:
            self.repeats.drop_words(self.path)
        return self.deliver(writer)

    cdef int deliver_list(self, Writer writer, Mode mode) except -1 nogil:
        cdef size_t n_repeats = 0
        self.nbest.begin()
        if self.repeats is not None:
            self.repeats.begin(mode.n_best)
        while self.result.rank < mode.n_best and self.nbest.next(self.path):
            self.finish_path(mode)
            if self.repeats is None or self.repeats.is_new(self.path):
                self.result.rank += 1
                self.deliver(writer)
            elif n_repeats * (self.path.n_tokens // 32 + 1) < MAX_REPEATS:
                n_repeats += 1
            else:
                break
        return writer.end_list(self.result, self.out)

    cdef int deliver(self, Writer writer) except -1 nogil:
        if self.result.has_marginals:
            self.marginals.annotate(self.path)
        return writer.write(self.result, self.out)

    cdef int finish_path(self, Mode mode) except -1 nogil:
        cdef size_t i
        self.path.is_revised = False
        self.path.fetch_features()
        for i in range(self.n_stages):
            if not (
                mode.n_best and not (<Stage>self.stages[i]).suits_nbest
                or mode.all_words and not (<Stage>self.stages[i]).suits_all_words
            ):
                (<Stage>self.stages[i]).run(self.path)
        return 0


cdef bytes encode(text):
    if not isinstance(text, str):
        raise TypeError(f"expected text as str, not {type(text).__name__}")
    cdef bytes encoded
    try:
        encoded = PyUnicode_AsUTF8String(text)
    except UnicodeEncodeError:
        encoded = text.encode("utf-8", "surrogatepass")
    if len(encoded) > MAX_TEXT_BYTES:
        raise DataError(
            f"the text is longer than the limit of {MAX_TEXT_BYTES >> 20} MiB; split it"
        )
    return encoded
