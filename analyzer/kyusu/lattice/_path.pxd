cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t

from kyusu._native cimport NONE, prefetch
from kyusu.lattice._own cimport Own
from kyusu.lattice._tables cimport Tables, table_of
from kyusu.lexicon._lexicon cimport Entry, Table, Text, pool_text


cdef enum Status:
    KNOWN
    UNKNOWN
    BOS
    EOS


cdef struct Token:
    # Positions in the sentence's units. Skipped white space lies between origin and start.
    uint32_t origin
    uint32_t start
    uint32_t end
    uint32_t word
    const Table* table  # that `word` is of; NULL for a token that no word list has
    const Entry* entry
    const Own* own  # NULL if the token is just as `table` has it; see `Path.edit`
    int64_t total  # from the start of the sentence, this word included
    int32_t cost  # of the word alone
    int32_t connection  # the cost of the step to it
    uint32_t node  # in the search
    uint32_t first_node  # differs from `node` for a word spelled out in POC nodes
    uint32_t head  # from 1, or 0 for the root; NONE until parsed
    uint8_t status
    uint8_t best  # whether it is on the best path
    const Text* relation  # to its head
    double probability  # its marginal, where those are computed


cdef struct Group:
    # A span of tokens, such as a phrase or the words of a multiword token.
    Text kind
    uint32_t first
    uint32_t end


cdef struct Chunk:
    # A bunsetsu. The first four are indexes of tokens.
    uint32_t first
    uint32_t end
    uint32_t content  # its last content word
    uint32_t function  # its last function word, or else `content`
    int32_t head  # the index of a later chunk; -1 for the last
    float score  # how far that head was ahead of any other


cdef struct Block:
    # The head of a piece of memory that a path lends out.
    Block* older
    size_t size
    size_t capacity


@cython.final
cdef class Path:
    # The tokens that one stage hands to the next, and at last to a writer.
    cdef Token* tokens
    cdef size_t n_tokens
    cdef size_t capacity
    cdef Group* groups  # a stage that adds or removes tokens must run before any is made
    cdef size_t n_groups
    cdef size_t group_capacity
    cdef int64_t total  # the step to the end of the sentence included
    cdef bint is_revised
    cdef Block* memory
    cdef const Chunk* chunks  # the chunker's, until it runs again; they cover the tokens in order
    cdef size_t n_chunks

    cdef int begin(self, size_t n_tokens, int64_t total) except -1 nogil
    cdef int resize(self, size_t n_tokens) except -1 nogil
    cdef Token* add_token(self) except NULL nogil
    cdef int add_group(self, Text kind, uint32_t first, uint32_t end) except -1 nogil
    cdef Own* edit(self, Token* token) except NULL nogil
    cdef int keep(self, Text* text) except -1 nogil
    cdef void* lend(self, size_t n_bytes) except NULL nogil
    cdef void take_back(self) noexcept nogil


cdef inline void set_word(Token* token, Tables tables, const Entry* entry) noexcept nogil:
    """Make `token` the word of `entry`. If no word list has that, the caller sets `own`."""
    cdef const Table* table = table_of(tables, entry)
    cdef bint is_known = table != NULL and table in (&tables.words.table, tables.user_table)
    token.table = table
    token.word = entry.word
    token.cost = entry.cost
    token.own = NULL
    token.head = NONE
    token.entry = entry
    token.status = KNOWN if is_known else UNKNOWN
    if table != NULL:
        prefetch(table.features.offsets + entry.word)


cdef inline Text features_of(const Token* token) noexcept nogil:
    if token.own != NULL:
        return token.own.features
    return pool_text(token.table.features, token.word)


cdef inline Text details_of(const Token* token) noexcept nogil:
    if token.own != NULL:
        return token.own.details
    return pool_text(token.table.details, token.word)
