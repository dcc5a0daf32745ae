"""Keep what a format prints of each entry, so that its fields are split and escaped only once."""

cimport cython
from libc.stdint cimport uint32_t
from libc.stdlib cimport calloc, free

from kyusu._native cimport NONE, prefetch
from kyusu.lattice._path cimport Path, Token
from kyusu.lattice._tables cimport Tables
from kyusu.output._buffer cimport Buffer

cdef enum:
    # Room for some 50,000 words. When it is full, the records start again from nothing.
    MAX_BYTES = 12 << 20
    CACHE_LINE = 64


@cython.final
cdef class Records:
    def __init__(self, Tables tables not None):
        """The caller keeps `tables` alive."""
        self.words = &tables.words.table
        self.unknown = &tables.unknown.table
        self.store = Buffer()

    def __dealloc__(self):
        free(self.places)

    cdef void forget(self) noexcept nogil:
        free(self.places)
        self.places, self.n_kept = NULL, 0

    cdef void expect(self, Path path) noexcept nogil:
        """Start fetching the records of a whole path, so that their cache misses overlap."""
        cdef const char* record
        cdef size_t i
        for i in range(path.n_tokens):
            record = find_record(self, path.tokens + i)
            if record != NULL:
                prefetch(record)
                prefetch(record + CACHE_LINE)

    cdef int begin_record(self) except -1 nogil:
        """The caller then appends the record's pieces to `store`."""
        if self.n_kept > MAX_BYTES:
            self.forget()
        if self.places == NULL:
            self.places = <uint32_t*>calloc(
                <size_t>self.words.n_words + self.unknown.n_words, sizeof(uint32_t)
            )
            if self.places == NULL:
                with gil:
                    raise MemoryError()
        self.store.size = self.n_kept
        return 0

    cdef const char* end_record(self, const Token* token) noexcept nogil:
        """Return the record, which is valid until the next is begun."""
        cdef size_t start = self.n_kept
        if index_of(self, token) != NONE:
            self.places[index_of(self, token)], self.n_kept = start + 1, self.store.size
        return self.store.data + start
