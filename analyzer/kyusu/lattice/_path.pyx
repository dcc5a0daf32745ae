"""A row of tokens, and the base of the stages that work on one."""

cimport cython
from libc.stdlib cimport free

from kyusu._native cimport prefetch, reserve
from kyusu.lexicon._lexicon cimport pool_text


@cython.final
cdef class Path:
    def __cinit__(self):
        self.owned = []

    def __dealloc__(self):
        free(self.tokens)

    cdef int resize(self, size_t n_tokens) except -1 nogil:
        reserve(&self.tokens, &self.capacity, n_tokens, sizeof(Token))
        self.n_tokens = n_tokens
        return 0

    cdef void fetch_features(self) noexcept nogil:
        """Find every token's features in one sweep, so that the cache misses overlap."""
        cdef size_t i
        cdef Token* token
        for i in range(self.n_tokens):
            token = self.tokens + i
            if token.table != NULL:
                token.features = pool_text(token.table.features, token.word)
                prefetch(token.features.start)
                prefetch(token.features.start + token.features.n_bytes)


cdef class Stage:
    cdef int prepare(self) except -1 nogil:
        return 0

    cdef int run(self, Path path) except -1 nogil:
        return 0
