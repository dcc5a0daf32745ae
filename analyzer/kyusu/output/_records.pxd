cimport cython
from libc.stdint cimport uint32_t
from libc.string cimport memcpy

from kyusu._native cimport NONE
from kyusu.lattice._path cimport Path, Token
from kyusu.lattice._tables cimport Tables
from kyusu.lexicon._lexicon cimport Table, Text
from kyusu.output._buffer cimport Buffer, put


@cython.final
cdef class Records:
    # What one writer prints of each entry, made when a token first needs it. A record is a row of
    # pieces, each its size (u32) and its bytes.
    cdef const Table* words
    cdef const Table* unknown
    cdef uint32_t* places  # by `index_of`: one more than the record's offset, or 0; NULL until used
    cdef Buffer store
    cdef size_t n_kept  # bytes; what follows is the record of a token that has no index

    cdef void forget(self) noexcept nogil
    cdef void expect(self, Path path) noexcept nogil
    cdef int begin_record(self) except -1 nogil
    cdef const char* end_record(self, const Token* token) noexcept nogil


cdef inline uint32_t index_of(Records records, const Token* token) noexcept nogil:
    """Return NONE for a token that is not just an entry of the lexicon or of unknown words."""
    cdef uint32_t index = token.word if token.table == records.words else NONE
    index = records.words.n_words + token.word if token.table == records.unknown else index
    return index if token.own == NULL else NONE


cdef inline const char* find_record(Records records, const Token* token) noexcept nogil:
    cdef uint32_t index = index_of(records, token)
    if index == NONE or records.places == NULL or records.places[index] == 0:
        return NULL
    return records.store.data + records.places[index] - 1


cdef inline size_t begin_piece(Buffer store) except 0 nogil:
    """Return where the piece's bytes start, for `end_piece`."""
    put(store, b"size", sizeof(uint32_t))
    return store.size


cdef inline void end_piece(Buffer store, size_t start) noexcept nogil:
    cdef uint32_t n_bytes = store.size - start
    memcpy(store.data + start - sizeof(uint32_t), &n_bytes, sizeof(uint32_t))


cdef inline Text next_piece(const char** record) noexcept nogil:
    cdef Text piece = Text(record[0] + sizeof(uint32_t), 0)
    memcpy(&piece.n_bytes, record[0], sizeof(uint32_t))
    record[0] = piece.start + piece.n_bytes
    return piece
