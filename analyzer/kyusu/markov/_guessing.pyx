"""Give a tag to each unknown word that POC nodes have spelled out."""

cimport cython
from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint32_t

from kyusu.classify._atoms cimport Describer
from kyusu.lattice._line cimport Line
from kyusu.lattice._path cimport Path, Token, set_word
from kyusu.lattice._stage cimport Stage
from kyusu.lattice._tables cimport Matrix, table_of
from kyusu.lattice._unknown cimport unknown_entries
from kyusu.lexicon._lexicon cimport Cell, Entry, Table


@cython.final
cdef class Guessing(Stage):
    """Picks the entry that best fits the word's shape and ending and the words on either side."""

    cdef Describer describer

    def __init__(self, Line line):
        super().__init__(line)
        self.suits_nbest = self.suits_all_words = True
        self.describer = Describer(line)

    cdef int run(self, Path path) except -1 nogil:
        cdef Token* token
        cdef size_t i
        cdef uint32_t state, left
        cdef int32_t cost
        for i in range(path.n_tokens):
            token = path.tokens + i
            if token.table != &self.tables.poc.table:
                continue
            state = left = 0
            if i and (token - 1).end == token.origin:
                state = (token - 1).entry.right
            if i + 1 < path.n_tokens and (token + 1).origin == token.end:
                left = (token + 1).entry.left
            cost = token.cost
            set_word(token, self.tables, self.entry_for(token, state, left, path.is_revised))
            token.cost = cost
        return 0

    cdef const Entry* entry_for(
        self, const Token* token, size_t state, size_t left, bint is_revised
    ) noexcept nogil:
        """A rare word of the lexicon can be cheaper spelled out. It is still that word."""
        cdef const Table* words = &self.tables.words.table
        cdef const Cell* cell = self.describer.find(token.start, token.end, False)
        cdef const Matrix* matrix = &self.tables.matrix
        if cell != NULL and not is_revised:
            return best_of(matrix, words.entries + cell.first, cell.n_entries, state, left)
        cdef uint32_t n_entries, i
        cdef const Entry* entries = unknown_entries(
            self.line, token.start, token.end, True, &n_entries
        )
        cdef const Entry* guess = best_of(matrix, entries, n_entries, state, left)
        if cell == NULL:
            return guess
        # The reviser has passed over the lexicon's entries, so the guess decides the tag.
        cdef uint32_t tag = self.describer.tag_of(table_of(self.tables, guess), guess.word)
        for i in range(cell.first, cell.first + cell.n_entries):
            if self.describer.tag_of(words, words.entries[i].word) == tag:
                return words.entries + i
        return guess


cdef const Entry* best_of(
    const Matrix* matrix, const Entry* entries, size_t n_entries, size_t state, size_t left
) noexcept nogil:
    cdef const Entry* best = entries
    cdef int64_t least = INT64_MAX, cost
    cdef size_t i
    for i in range(n_entries):
        cost = entries[i].cost
        cost += matrix.costs[state * matrix.n_left_ids + entries[i].left]
        cost += matrix.costs[<size_t>entries[i].right * matrix.n_left_ids + left]
        if cost < least:
            least, best = cost, entries + i
    return best
