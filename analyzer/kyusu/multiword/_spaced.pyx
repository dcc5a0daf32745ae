"""Join the parts of a new word that has spaces inside, as `25 000` and much of Vietnamese have.

The search finds such a word only if the lexicon has it.
"""

cimport cython
from libc.stdint cimport int64_t, uint32_t

from kyusu.classify._choices cimport Chooser, Judge, Options, offer
from kyusu.classify._features cimport Features
from kyusu.classify._window cimport Window
from kyusu.lattice._constraints cimport is_forced
from kyusu.lattice._line cimport Line
from kyusu.lattice._path cimport Path, Token, set_word
from kyusu.lattice._stage cimport Stage
from kyusu.lattice._unknown cimport unknown_entries
from kyusu.lexicon._lexicon cimport Cell, Entry


cdef enum Label:
    APART
    JOINED
    N_LABELS


@cython.final
cdef class SpacedWords(Stage):
    """Each character of the line has a question, which is asked if it is a space between words."""

    cdef Window window
    cdef Chooser chooser
    cdef Options options

    def __init__(self, Line line not None, file=None, Chooser lesson=None):
        """`file` holds the stage's sections; by default it is the model's."""
        super().__init__(line)
        file = line.tables.file if file is None else file
        self.window = Window(line, file.json("spaced")["features"])
        self.chooser = Judge(file, "spaced", N_LABELS) if lesson is None else lesson
        offer(&self.options, APART, 0)
        offer(&self.options, JOINED, 0)

    cdef int run(self, Path path) except -1 nogil:
        cdef size_t n_parts = path.n_tokens, i
        cdef Token* last = path.tokens
        cdef Features features
        if n_parts < 2 or not self.chooser.begin(self.line.sentence.n_units):
            return 0
        self.window.load(path)
        for i in range(1, n_parts):
            if self.may_join(last, path.tokens + i):
                self.window.read(i - 1, &features)
                if self.chooser.choose(last.end, &features, &self.options) == JOINED:
                    self.extend(last, path.tokens + i)
                    continue
            last += 1
            last[0] = path.tokens[i]
        path.n_tokens = last + 1 - path.tokens
        return 0

    cdef bint may_join(self, const Token* left, const Token* right) noexcept nogil:
        return (
            left.end + 1 == right.start
            and self.line.sentence.chars[left.end] == c" "
            and not is_forced(self.line.constraints, left.end)
            and not is_forced(self.line.constraints, right.start)
            and left.table != self.tables.user_table
            and right.table != self.tables.user_table
        )

    cdef void extend(self, Token* word, const Token* part) noexcept nogil:
        """The word takes the first entry that there is for it, which the tagger may change."""
        cdef const Cell* cell = self.window.describer.find(word.start, part.end, False)
        cdef uint32_t n_entries
        cdef const Entry* entry = (
            unknown_entries(self.line, word.start, part.end, True, &n_entries)
            if cell == NULL
            else self.tables.words.table.entries + cell.first
        )
        cdef int64_t cost = part.total - word.total + word.cost
        set_word(word, self.tables, entry)
        word.end, word.total, word.cost = part.end, part.total, cost
