"""Copy nodes out of a worker, so that they stay valid for as long as anyone holds them."""

cimport cython
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from cpython.ref cimport Py_INCREF, Py_XDECREF, PyObject
from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.stdlib cimport calloc, free
from libc.string cimport memcpy, memset

from kyusu._native cimport prefetch
from kyusu.lattice._lattice cimport NO_EDGE, Rivals, edge_cost, rivals_before
from kyusu.lattice._line cimport Line
from kyusu.lattice._path cimport BOS, EOS, Token, features_of
from kyusu.lattice._tables cimport primary_of
from kyusu.lexicon._lexicon cimport Cell, Text, decode_text
from kyusu.output._buffer cimport Buffer, put, put_byte, room_in, stop_at
from kyusu.output._writer cimport Result, Writer
from kyusu.text._hashing cimport mix
from kyusu.text._sentence cimport char_offset

cdef enum:
    SLOT_BITS = 16
    CACHE_LINE = 64

# An `Edge`, for Python's `struct`.
EDGE_FORMAT = "IIif"
# The byte 0xFF, which is never part of UTF-8, as `Runner.render` decodes it.
SEPARATOR = "\udcff"


cdef struct Edge:
    uint32_t left
    uint32_t right
    int cost  # of the connection and the word on the right
    float probability


@cython.final
cdef class Memo:
    def __cinit__(self, make, bint may_keep=True):
        self.make = make
        if may_keep:
            self.slots = <Slot*>calloc(1 << SLOT_BITS, sizeof(Slot))
            if self.slots == NULL:
                raise MemoryError()

    def __dealloc__(self):
        cdef size_t i
        for i in range(1 << SLOT_BITS if self.slots != NULL else 0):
            Py_XDECREF(<PyObject*>self.slots[i].value)
        free(self.slots)

    cdef object get(self, const Item* item):
        if self.slots == NULL or item.has_own_features:
            return self.make(decode_text(item.features))
        cdef Slot* slot = slot_of(self, item)
        if slot.word == item.ids and slot.value != NULL:
            return <object>slot.value
        value = self.make(decode_text(item.features))
        # Another thread may have filled the slot meanwhile, so it is read only now.
        cdef PyObject* old = <PyObject*>slot.value
        Py_INCREF(value)
        slot.word, slot.value = item.ids, <void*>value
        Py_XDECREF(old)
        return value

    cdef void expect(self, const Item* items, size_t n_items) noexcept:
        """Start fetching what `get` will return for these, so that their cache misses overlap."""
        cdef const Slot* slot
        cdef size_t i
        for i in range(n_items if self.slots != NULL else 0):
            slot = slot_of(self, items + i)
            prefetch(slot.value)
            prefetch(<const char*>slot.value + CACHE_LINE)


cdef inline Slot* slot_of(Memo memo, const Item* item) noexcept:
    """Both ends of a sentence have the same features, and no `ids`."""
    return memo.slots + (mix(0, <uint64_t><size_t>item.ids) >> 64 - SLOT_BITS)


@cython.final
cdef class ChainWriter(Writer):
    """Writes each path as what `Chain.load` reads: a count, and so many items."""

    cdef int write(self, Result result, Buffer out) except -1 nogil:
        cdef size_t n_items = result.path.n_tokens + 2, i
        put(out, <const char*>&n_items, sizeof(n_items))
        cdef Item* items = <Item*>room_in(out, n_items * sizeof(Item))
        cdef Token token = boundary(result, BOS)
        copy_token(&token, result, items)
        for i in range(n_items - 2):
            copy_token(result.path.tokens + i, result, items + i + 1)
        token = boundary(result, EOS)
        copy_token(&token, result, items + n_items - 1)
        stop_at(out, <char*>(items + n_items))
        return 0


@cython.final
cdef class Separated(Writer):
    """Writes what another writer does, with SEPARATOR after each path."""

    cdef Writer inner

    def __init__(self, Writer inner not None):
        self.inner = inner
        self.needs_lattice, self.needs_marginals = inner.needs_lattice, inner.needs_marginals

    cdef int write(self, Result result, Buffer out) except -1 nogil:
        self.inner.write(result, out)
        return put_byte(out, <char>0xFF)

    cdef int end_list(self, Result result, Buffer out) except -1 nogil:
        return self.inner.end_list(result, out)


@cython.final
cdef class EdgeWriter(Writer):
    """Writes an `Edge` for every way into each word of the path, and into the sentence's end."""

    def __init__(self):
        self.needs_lattice = True

    cdef int write(self, Result result, Buffer out) except -1 nogil:
        cdef Token end = boundary(result, EOS)
        cdef size_t i
        for i in range(result.path.n_tokens):
            write_edges(result.path.tokens + i, result, out)
        return write_edges(&end, result, out)


cdef int write_edges(const Token* token, Result result, Buffer out) except -1 nogil:
    cdef Rivals rivals = rivals_before(result.search, token.first_node)
    cdef uint32_t left
    cdef int64_t cost
    cdef Edge edge
    for left in rivals.nodes[:rivals.size]:
        cost = edge_cost(result.search, left, token.first_node)
        if cost != NO_EDGE:
            edge = Edge(left, token.node, cost + token.cost, 0)
            if result.has_marginals:
                edge.probability = result.marginals.of_edge(left, token.first_node)
            put(out, <const char*>&edge, sizeof(Edge))
    return 0


cdef inline Token boundary(Result result, int status) noexcept nogil:
    cdef Token token
    memset(&token, 0, sizeof(Token))
    token.status, token.best = status, True
    token.own = &result.search.tables.boundary
    if status == EOS:
        token.origin = token.start = token.end = result.sentence.n_units
        token.first_node = token.node = result.search.n_nodes - 1
        token.total, token.probability = result.path.total, result.has_marginals
    return token


cdef inline uint32_t category_of(const Token* token, Line line) noexcept nogil:
    """A word that only a constraint makes has the category of its last character."""
    cdef uint32_t first = primary_of(line.classes[token.start])
    if not line.constraints.active:
        return first
    cdef const Cell* own = &line.tables.unknown_cells[first]
    if token.table == NULL or (
        token.table == &line.tables.unknown.table
        and not own.first <= token.word < own.first + own.n_entries
    ):
        return primary_of(line.classes[token.end - 1])
    return first


cdef inline void copy_token(const Token* token, Result result, Item* item) noexcept nogil:
    cdef const uint32_t* byte_at = result.sentence.byte_at
    cdef bint is_word = token.status < BOS
    item.features = features_of(token)
    item.has_own_features = is_word and token.own != NULL
    item.ids = NULL
    if token.table != NULL:
        item.ids = token.table.ids + token.word
    item.total, item.cost = token.total, token.cost
    item.origin = char_offset(result.sentence, token.origin)
    item.start = char_offset(result.sentence, token.start)
    item.end = char_offset(result.sentence, token.end)
    item.origin_byte, item.start_byte = byte_at[token.origin], byte_at[token.start]
    item.end_byte = byte_at[token.end]
    item.node = token.node
    item.previous = result.search.nodes.previous[token.first_node] if result.lists_all else 0
    item.status, item.is_best = token.status, token.best
    item.category = category_of(token, result.search.line) if is_word else 0
    item.alpha = item.beta = item.probability = 0
    if result.has_marginals:
        item.alpha = result.marginals.sums[token.node].forward
        item.beta = result.marginals.sums[token.node].backward
        item.probability = token.probability


@cython.final
cdef class Chain:
    def __dealloc__(self):
        PyMem_Free(self.items)

    cdef const char* load(self, const char* data) except NULL:
        """Take one path of a `ChainWriter`, before its worker goes on. Return the next one."""
        cdef size_t n_items, i
        memcpy(&n_items, data, sizeof(n_items))
        self.items = <Item*>PyMem_Malloc(n_items * sizeof(Item))
        if self.items == NULL:
            raise MemoryError()
        memcpy(self.items, data + sizeof(n_items), n_items * sizeof(Item))
        self.size = n_items
        for i in range(n_items):
            if self.items[i].has_own_features:
                keep_features(self, &self.items[i].features)
        return data + sizeof(n_items) + n_items * sizeof(Item)

    @property
    def analysis(self):
        """What knows the rest of the sentence's lattice. Most chains never need one."""
        if self.kept_analysis is None:
            self.kept_analysis = self.runner.analysis_of(self.text, self)
        return self.kept_analysis


cdef int keep_features(Chain chain, Text* features) except -1:
    cdef bytes kept = features.start[:features.n_bytes]
    if chain.own_features is None:
        chain.own_features = []
    chain.own_features.append(kept)
    features.start = kept
    return 0
