"""Split the user words that are given in parts, as 関西国際空港 is in 関西, 国際 and 空港."""

cimport cython
from libc.stdint cimport uint32_t

from kyusu.lattice._constraints cimport may_end_at
from kyusu.lattice._line cimport Line
from kyusu.lattice._path cimport Path, Token
from kyusu.lattice._stage cimport Stage
from kyusu.lexicon._lexicon cimport Lexicon, Pool, address_of, is_sound_pool, load_pool, pool_text
from kyusu.text._sentence cimport is_joined


@cython.final
cdef class Parts(Stage):
    """A part has its own span and features. Its ids, node and entry stay those of the whole."""

    cdef Lexicon user
    cdef const uint32_t* first_parts  # by user word, and one more: where its parts start
    cdef const uint32_t* n_units  # by part
    cdef Pool features  # by part

    def __init__(self, Line line):
        super().__init__(line)
        self.suits_nbest = True
        self.user = self.tables.user
        file = self.user.file
        cdef size_t n_words = self.user.table.n_words
        firsts = file.array("words.first_parts", "I", n_words + 1)
        self.first_parts = <const uint32_t*>address_of(firsts)
        self.n_units = <const uint32_t*>address_of(file.array("parts.units", "I", firsts[n_words]))
        self.features = load_pool(file, "parts.features", firsts[n_words])
        if not (
            is_sound_pool(Pool(self.first_parts, NULL), n_words)
            and is_sound_pool(self.features, firsts[n_words])
        ):
            raise file.damaged("the parts of a word are out of range")

    cdef int run(self, Path path) except -1 nogil:
        cdef size_t n_words = path.n_tokens, end = 0, i
        for i in range(n_words):
            end += self.count_parts(path.tokens + i)
        path.resize(end)
        # From the last word back, so that no word is overwritten before it has moved.
        cdef uint32_t n_parts
        while n_words < end:
            n_words -= 1
            n_parts = self.count_parts(path.tokens + n_words)
            end -= n_parts
            path.tokens[end] = path.tokens[n_words]
            if n_parts > 1:
                self.split(path, path.tokens + end, n_parts)
        return 0

    cdef uint32_t count_parts(self, const Token* word) noexcept nogil:
        """Return 1 unless `word` has parts and may be cut wherever they meet."""
        if word.table != &self.user.table:
            return 1
        cdef uint32_t first = self.first_parts[word.word], end = self.first_parts[word.word + 1]
        cdef uint32_t part
        cdef size_t position = word.start
        for part in range(first, end):
            position += self.n_units[part]
            if (
                position > word.end
                or is_joined(self.line.sentence, position)
                or not may_end_at(self.line.constraints, position)
            ):
                return 1
        return end - first if first < end and position == word.end else 1

    cdef int split(self, Path path, Token* tokens, uint32_t n_parts) except -1 nogil:
        """The whole word stands in `tokens[0]`. Its first part keeps its costs."""
        cdef uint32_t first = self.first_parts[tokens.word], i
        for i in range(n_parts):
            if i:
                tokens[i] = tokens[i - 1]
                tokens[i].origin = tokens[i].start = tokens[i - 1].end
                tokens[i].cost = tokens[i].connection = 0
            tokens[i].end = tokens[i].start + self.n_units[first + i]
            path.edit(tokens + i).features = pool_text(self.features, first + i)
        return 0
