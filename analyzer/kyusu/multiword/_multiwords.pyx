"""Make multiword tokens of the pieces that the search has found; see pieces.py.

Of each two pieces that touch, the stage asks whether they are in one token, as `do` and `n't` are.
Of each piece it then asks which edit makes its words, as `de` and `le` are made of `du`.
"""

cimport cython
from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memcpy

from kyusu._native cimport reserve
from kyusu.classify._atoms cimport CHOSEN, Describer, Spelling, to_lower
from kyusu.classify._choices cimport Chooser, Judge, Options, offer
from kyusu.classify._edits cimport (
    AS_GIVEN,
    CAPITALIZED,
    CAPITALS,
    NO_CHANGE,
    SMALL,
    Edits,
    Letters,
    casing_of,
    letters_of,
    load_letters,
    recase,
)
from kyusu.classify._features cimport Features
from kyusu.classify._lists cimport Items, Lists
from kyusu.classify._window cimport Window, atoms_of
from kyusu.lattice._editing cimport multiword_kind, set_field
from kyusu.lattice._line cimport Line
from kyusu.lattice._own cimport Own
from kyusu.lattice._path cimport KNOWN, UNKNOWN, Path, Token
from kyusu.lattice._stage cimport Stage
from kyusu.lexicon._fields cimport MAX_FIELDS
from kyusu.lexicon._lexicon cimport Cell, Table, Text
from kyusu.text._hashing cimport hash_chars, mix, mix3
from kyusu.text._sentence cimport char_offset
from kyusu.text._utf8 cimport MAX_CHAR_BYTES, encode


cdef extern from "Python.h" nogil:
    bint is_white "Py_UNICODE_ISSPACE"(uint32_t code_point)


cdef enum Label:
    APART
    JOINED
    FIRST_EDIT

cdef enum Source:  # of an edit
    ANY_PIECE
    SAME_PIECE
    SAME_ENDING

cdef enum:
    # A piece's place in its token is the sum of those that hold.
    JOINS_LAST = 1
    JOINS_NEXT = 2
    BETWEEN_WORDS = 9  # a tab, in the result of an edit

N_JOIN_LABELS = FIRST_EDIT


@cython.final
cdef class Multiwords(Stage):
    """The words of one piece share its span. The first keeps its costs."""

    cdef Window window
    cdef Describer describer
    cdef Chooser chooser
    cdef Edits edits
    cdef Lists lists
    cdef bint is_taught
    cdef bint has_atoms  # of the present path; most paths have no question
    cdef Path pieces
    cdef uint8_t* places  # by piece
    cdef size_t capacity

    def __init__(self, Line line not None, file=None, Chooser lesson=None):
        """`file` holds the stage's sections; by default it is the model's."""
        super().__init__(line)
        file = line.tables.file if file is None else file
        self.suits_nbest = True
        self.window = Window(line, file.json("multiwords")["features"])
        self.describer = self.window.describer
        self.edits = Edits(file, "multiwords.edits")
        self.lists = Lists(file, "multiwords.lists", self.edits.n_edits)
        self.is_taught = lesson is not None
        n_labels = FIRST_EDIT + self.edits.n_edits
        self.chooser = lesson if self.is_taught else Judge(file, "multiwords", n_labels)
        self.pieces = Path()

    def __dealloc__(self):
        free(self.places)

    cdef int run(self, Path path) except -1 nogil:
        cdef size_t n_pieces = path.n_tokens, first = 0, i
        if n_pieces == 0 or not self.chooser.begin(2 * n_pieces):
            return 0
        self.pieces.resize(n_pieces)
        memcpy(self.pieces.tokens, path.tokens, n_pieces * sizeof(Token))
        reserve(&self.places, &self.capacity, n_pieces, 1)
        self.has_atoms, self.places[0], path.n_tokens = False, 0, 0
        for i in range(1, n_pieces):
            self.places[i] = JOINS_LAST * self.joins_next(i - 1)
            self.places[i - 1] |= JOINS_NEXT * self.places[i]
        for i in range(n_pieces):
            self.add_words(i, path)
            if not self.places[i] & JOINS_NEXT:
                if path.n_tokens > first + 1:
                    self.mark_token(path, first)
                first = path.n_tokens
        return 0

    cdef int mark_token(self, Path path, size_t first) except -1 nogil:
        """Make one token of the words from `first` on."""
        cdef uint32_t start = char_offset(self.line.sentence, path.tokens[first].start)
        cdef uint32_t end = char_offset(self.line.sentence, path.tokens[path.n_tokens - 1].end)
        cdef Own* own
        cdef size_t i
        for i in range(first, path.n_tokens):
            own = path.edit(path.tokens + i)
            own.is_in_multiword = True
            own.n_before = char_offset(self.line.sentence, path.tokens[i].start) - start
            own.n_after = end - char_offset(self.line.sentence, path.tokens[i].end)
        return path.add_group(multiword_kind(), first, path.n_tokens)

    cdef bint is_free(self, const Token* piece) noexcept nogil:
        """A word that the caller gave stays as it is, and a multiword token has no spaces."""
        cdef uint32_t n_units = self.line.sentence.n_units, i
        for i in range(piece.start, piece.end):
            if is_white(self.line.sentence.chars[i]):
                return False
        return self.is_taught or (
            self.line.constraints.next_token(piece.start, n_units) != piece.start
        )

    cdef int joins_next(self, size_t index) except -1 nogil:
        cdef const Token* piece = self.pieces.tokens + index
        cdef Options options
        if piece.end != (piece + 1).start or not (self.is_free(piece) and self.is_free(piece + 1)):
            return False
        options.n_items = 0
        offer(&options, APART, ANY_PIECE)
        offer(&options, JOINED, ANY_PIECE)
        return self.ask(2 * index, 0, &options) == JOINED

    cdef int ask(self, size_t question, uint32_t chosen, const Options* options) except -1 nogil:
        """Each piece has two questions."""
        cdef Features features
        if options.n_items > 1:
            if not self.has_atoms:
                self.window.load(self.pieces)
                self.has_atoms = True
            atoms_of(self.window, question // 2)[<int>CHOSEN] = chosen
            self.window.read(question // 2, &features)
        return self.chooser.choose(question, &features, options)

    cdef int choose_edit(self, size_t index, const Letters* piece) except -1 nogil:
        cdef Options options
        cdef uint32_t place = self.places[index]
        options.n_items = 0
        offer(&options, FIRST_EDIT + NO_CHANGE, ANY_PIECE)
        self.offer_edits(&options, piece_key(piece), piece, place, SAME_PIECE)
        self.offer_edits(&options, ending_key(piece, place), piece, place, SAME_ENDING)
        if options.n_items > 1 and not self.is_free(self.pieces.tokens + index):
            return NO_CHANGE
        return self.ask(2 * index + 1, 1 + place, &options) - FIRST_EDIT

    cdef void offer_edits(
        self, Options* options, uint64_t key, const Letters* piece, uint32_t place, uint32_t source
    ) noexcept nogil:
        """A token of one word must be spelled as the text is."""
        cdef Items edits = self.lists.find(key)
        cdef Letters words
        cdef uint32_t least = 1 if place else 2, i
        for i in range(edits.n_items):
            if self.edits.apply(edits.start[i], piece, &words) and count_words(&words) >= least:
                offer(options, FIRST_EDIT + edits.start[i], source)

    cdef int add_words(self, size_t index, Path path) except -1 nogil:
        cdef const Token* piece = self.pieces.tokens + index
        cdef Spelling spelling = self.describer.spell(piece)
        cdef Letters letters, words
        cdef uint32_t edit = NO_CHANGE, start = 0, end
        if piece.table != self.tables.user_table and load_letters(
            &letters, spelling.chars, spelling.n_chars
        ):
            edit = self.choose_edit(index, &letters)
        if edit == NO_CHANGE or not self.edits.apply(edit, &letters, &words):
            path.add_token()[0] = piece[0]
            return 0
        cdef int casing = casing_of(&letters)
        recase(&words, casing if casing == CAPITALS or casing == CAPITALIZED else AS_GIVEN)
        for end in range(words.n_chars + 1):
            if end == words.n_chars or words.chars[end] == BETWEEN_WORDS:
                self.add_word(path, piece, words.chars + start, end - start, start == 0)
                start = end + 1
        return 0

    cdef int add_word(
        self, Path path, const Token* piece, const uint32_t* chars, uint32_t n_chars, bint is_first
    ) except -1 nogil:
        cdef char* text = <char*>path.lend(MAX_CHAR_BYTES * n_chars)
        cdef Token* word = path.add_token()
        word[0] = piece[0]
        if not is_first:
            word.origin, word.cost, word.connection = word.start, 0, 0
        cdef bint is_known = self.take_entry(word, Spelling(chars, NULL, n_chars), is_first)
        path.edit(word).form = Text(text, encode(chars, n_chars, text))
        if not is_known and self.describer.lemma_field < MAX_FIELDS:
            set_field(path, word, self.describer.lemma_field, Text(NULL, 0))
        return 0

    cdef bint take_entry(self, Token* word, Spelling form, bint is_first) noexcept nogil:
        """A piece has the tag of its first word. The others take their commonest, for a start."""
        cdef const Table* words = &self.tables.words.table
        cdef const Cell* cell = self.describer.look_up(form, False)
        cdef uint32_t tag = self.describer.tag_of(word.table, word.word), i
        if cell == NULL:
            cell = self.describer.look_up(form, True)
        if cell == NULL:
            word.status = UNKNOWN
            return False
        word.table, word.word, word.own, word.status = words, cell.first, NULL, KNOWN
        for i in range(self.describer.count_tags(cell) if is_first else 0):
            if self.describer.tag_of(words, cell.first + i) == tag:
                word.word = cell.first + i
        return True


cdef uint32_t count_words(const Letters* words) noexcept nogil:
    """Return 0 if any of them is empty."""
    cdef uint32_t n_words = 1, i
    for i in range(words.n_chars):
        if words.chars[i] == BETWEEN_WORDS:
            if i == 0 or i + 1 == words.n_chars or words.chars[i + 1] == BETWEEN_WORDS:
                return 0
            n_words += 1
    return n_words


cdef inline uint64_t piece_key(const Letters* piece) noexcept nogil:
    cdef Letters small = piece[0]
    recase(&small, SMALL)
    return mix(SAME_PIECE, hash_chars(small.chars, small.n_chars))


cdef inline uint64_t ending_key(const Letters* piece, uint32_t place) noexcept nogil:
    return mix3(SAME_ENDING, place, to_lower(piece.chars[piece.n_chars - 1]))


def keys_of(str piece, bint joins_last, bint joins_next):
    """Return the keys of the edits of a piece, and of those of any piece that ends alike."""
    cdef Letters letters = letters_of(piece)
    cdef uint32_t place = JOINS_LAST * joins_last + JOINS_NEXT * joins_next
    return piece_key(&letters), ending_key(&letters, place)
