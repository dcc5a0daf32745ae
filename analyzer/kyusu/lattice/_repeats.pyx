"""POC nodes can spell out a word that the lexicon has too. Lists must show that word once."""

cimport cython
from libc.stdint cimport uint64_t
from libc.stdlib cimport free
from libc.string cimport memset

from kyusu._native cimport reserve
from kyusu.lattice._path cimport Path, Token
from kyusu.text._hashing cimport mix3


@cython.final
cdef class Repeats:
    def __dealloc__(self):
        free(self.seen)

    cdef int begin(self, size_t n_paths) except -1 nogil:
        """Start a list of at most so many different paths."""
        self.n_slots = 2 * n_paths + 1
        reserve(&self.seen, &self.capacity, self.n_slots, sizeof(uint64_t))
        memset(self.seen, 0, self.n_slots * sizeof(uint64_t))
        return 0

    cdef bint is_new(self, Path path) noexcept nogil:
        cdef uint64_t value = 0
        cdef size_t i
        for i in range(path.n_tokens):
            value = mix3(value, path.tokens[i].end, <size_t>path.tokens[i].entry)
        value |= 1
        i = value % self.n_slots
        while self.seen[i] != 0:
            if self.seen[i] == value:
                return False
            i = (i + 1) % self.n_slots
        self.seen[i] = value
        return True

    cdef void drop_words(self, Path words) noexcept nogil:
        """`words` is the whole lattice, by position."""
        cdef Token* tokens = words.tokens
        cdef size_t first = 0, n_kept = 0, i, k
        for i in range(words.n_tokens):
            if n_kept and tokens[n_kept - 1].origin != tokens[i].origin:
                first = n_kept
            for k in range(first, n_kept):
                if tokens[k].entry == tokens[i].entry and tokens[k].end == tokens[i].end:
                    if tokens[i].best or not tokens[k].best and tokens[i].total < tokens[k].total:
                        tokens[k] = tokens[i]
                    break
            else:
                tokens[n_kept] = tokens[i]
                n_kept += 1
        words.n_tokens = n_kept
