"""A row of tokens, with memory for what stages add to them."""

cimport cython
from libc.stdint cimport int64_t, uint32_t
from libc.stdlib cimport free
from libc.string cimport memcpy

from kyusu._native cimport reserve, resize as resize_block
from kyusu.lattice._own cimport Own, own_features
from kyusu.lexicon._lexicon cimport Text

cdef enum:
    BLOCK_BYTES = 1 << 16
    ALIGNMENT = 8


@cython.final
cdef class Path:
    def __dealloc__(self):
        self.take_back()
        free(self.memory)
        free(self.tokens)
        free(self.groups)

    def __len__(self):
        return self.n_tokens

    def set_own(self, size_t index, form=None, lemma=None, feats=None):
        """For a stage in Python: give a token its own form, lemma or CoNLL-U features."""
        if index >= self.n_tokens:
            raise IndexError(index)
        cdef Own* own = self.edit(self.tokens + index)
        keep_str(self, form, &own.form)
        keep_str(self, lemma, &own.lemma)
        keep_str(self, feats, &own.feats)

    def group(self, str kind not None, size_t first, size_t end):
        """For a stage in Python: mark the tokens from `first` to `end` as one span."""
        if not first < end <= self.n_tokens:
            raise IndexError(first, end)
        cdef Text name
        keep_str(self, kind, &name)
        self.add_group(name, first, end)

    cdef int begin(self, size_t n_tokens, int64_t total) except -1 nogil:
        """Start another path, whose tokens the caller fills in."""
        self.n_groups, self.total, self.is_revised = 0, total, False
        self.n_chunks = 0
        return self.resize(n_tokens)

    cdef int resize(self, size_t n_tokens) except -1 nogil:
        reserve(&self.tokens, &self.capacity, n_tokens, sizeof(Token))
        self.n_tokens = n_tokens
        return 0

    cdef Token* add_token(self) except NULL nogil:
        self.resize(self.n_tokens + 1)
        return self.tokens + self.n_tokens - 1

    cdef int add_group(self, Text kind, uint32_t first, uint32_t end) except -1 nogil:
        reserve(&self.groups, &self.group_capacity, self.n_groups + 1, sizeof(Group))
        self.groups[self.n_groups] = Group(kind, first, end)
        self.n_groups += 1
        return 0

    cdef Own* edit(self, Token* token) except NULL nogil:
        """Give a token values of its own, at first those that it has now, and return them."""
        cdef Own* own = <Own*>self.lend(sizeof(Own))
        own[0] = token.own[0] if token.own else own_features(features_of(token))
        own.details = details_of(token)
        token.own = own
        return own

    cdef int keep(self, Text* text) except -1 nogil:
        """Point `text` at a copy that lasts as long as the tokens do."""
        text.start = <const char*>memcpy(self.lend(text.n_bytes), text.start, text.n_bytes)
        return 0

    cdef void* lend(self, size_t n_bytes) except NULL nogil:
        """The memory stays in place, whatever paths follow, until `take_back`."""
        cdef Block* block = self.memory
        n_bytes = (n_bytes + ALIGNMENT - 1) // ALIGNMENT * ALIGNMENT
        if block == NULL or block.size + n_bytes > block.capacity:
            block = NULL
            resize_block(&block, sizeof(Block) + n_bytes + BLOCK_BYTES)
            block[0] = Block(self.memory, 0, n_bytes + BLOCK_BYTES)
            self.memory = block
        block.size += n_bytes
        return <char*>(block + 1) + block.size - n_bytes

    cdef void take_back(self) noexcept nogil:
        cdef Block* older
        while self.memory != NULL and self.memory.older != NULL:
            older = self.memory.older
            free(self.memory)
            self.memory = older
        if self.memory != NULL:
            self.memory.size = 0


cdef int keep_str(Path path, str given, Text* text) except -1:
    if given is None:
        return 0
    cdef bytes encoded = given.encode()
    text[0] = Text(encoded, len(encoded))
    return path.keep(text)
