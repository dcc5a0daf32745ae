cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t

from kyusu._native cimport NONE, prefetch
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
    Text features  # borrowed from the table, or from whoever invented the token
    Text details  # those of an invented token; see `details_of`
    int64_t total  # from the start of the sentence, this word included
    int32_t cost  # of the word alone
    int32_t connection  # the cost of the step to it
    uint32_t node  # in the whole lattice, where there is one; else NONE
    uint32_t first_node  # differs from `node` for a word spelled out in POC nodes
    uint32_t head  # from 1, or 0 for the root; NONE until parsed
    Text relation
    uint8_t status
    bint best  # whether it is on the best path
    double probability  # its marginal, where those are computed


@cython.final
cdef class Path:
    # The tokens that one stage hands to the next, and at last to a writer.
    cdef Token* tokens
    cdef size_t n_tokens
    cdef size_t capacity
    cdef int64_t total  # the step to the end of the sentence included
    cdef bint is_revised
    cdef list owned  # bytes that invented tokens borrow; emptied once the tokens are delivered

    cdef int resize(self, size_t n_tokens) except -1 nogil
    cdef void fetch_features(self) noexcept nogil


cdef class Stage:
    # A step that may `prepare` a line for the search, and `run` on its path after it.
    # Each worker has its own, for the scratch space.
    cdef readonly bint needs_graph
    cdef bint finds_path  # it reads the graph itself, so the best path need not be traced
    cdef bint suits_nbest
    cdef bint suits_all_words

    cdef int prepare(self) except -1 nogil
    cdef int run(self, Path path) except -1 nogil


cdef inline void set_word(Token* token, Tables tables, const Entry* entry) noexcept nogil:
    """Make `token` the word of `entry`. Its features follow with `Path.fetch_features`."""
    token.table = table_of(tables, entry)
    token.word = entry.word
    token.cost = entry.cost
    token.details.n_bytes = 0
    token.head = NONE
    token.entry = entry
    token.status = UNKNOWN
    if token.table == &tables.words.table or (
        tables.user is not None and token.table == &tables.user.table
    ):
        token.status = KNOWN
    if token.table != NULL:
        prefetch(token.table.features.offsets + entry.word)


cdef inline Text details_of(const Token* token) noexcept nogil:
    return token.details if token.table == NULL else pool_text(token.table.details, token.word)
