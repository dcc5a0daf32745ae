"""Give each word a bundle: its FEATS, and its XPOS if there are too many for the search.

The options are the bundles that the corpus has for the word and its tag, and unless the word is
common those of words that end alike. So the time does not grow with the number of bundles.
"""

from libc.stdint cimport uint32_t, uint64_t
from libc.stdlib cimport free

from kyusu._native cimport reserve, resize
from kyusu.classify._atoms cimport (
    CHOSEN, FORM, POS, TAG, TOP, Describer, Spelling, describe_feats
)
from kyusu.classify._choices cimport MAX_OPTIONS, Chooser, Judge, Options, offer
from kyusu.classify._edits cimport SMALL, Letters, letters_of, load_letters, recase
from kyusu.classify._features cimport Features
from kyusu.classify._lists cimport Items, Lists
from kyusu.classify._window cimport Window, atoms_of
from kyusu.lattice._editing cimport set_field
from kyusu.lattice._line cimport Line
from kyusu.lattice._path cimport Path, Token
from kyusu.lattice._stage cimport Stage
from kyusu.lexicon._fields cimport MAX_FIELDS
from kyusu.lexicon._lexicon cimport Text
from kyusu.text._hashing cimport hash_chars, mix3


# The kinds of lists, which are also the marks of their bundles.
cdef enum Source:
    COMMON_WORD
    RARE_WORD
    LAST_FOUR
    LAST_THREE
    LAST_TWO
    LAST_ONE
    SAME_TAG
    N_SOURCES

cdef enum:
    FIRST_OF_WORD = N_SOURCES  # the mark of the commonest bundle of a word
    NO_FEATS = 0  # the first bundle


cdef struct Bundle:
    Text feats
    Text xpos


cdef struct Word:
    Source source  # of the first list that has it
    Items bundles


cdef class Feats(Stage):
    """Templates see the FEATS chosen to the left, and from the word on the likeliest ones."""

    cdef Window window
    cdef Describer describer
    cdef Chooser chooser
    cdef Lists lists
    cdef list texts  # what the bundles borrow
    cdef Bundle* bundles
    cdef uint32_t xpos_field  # MAX_FIELDS if the search gives the XPOS
    cdef Word* words
    cdef size_t capacity

    def __init__(self, Line line not None, file=None, Chooser lesson=None):
        """`file` holds the stage's sections; by default it is the model's."""
        super().__init__(line)
        file = line.tables.file if file is None else file
        options, fields = file.json("feats"), line.tables.settings.fields
        self.suits_nbest = True
        self.window = Window(line, options["features"])
        self.describer = self.window.describer
        self.texts = [(feats.encode(), xpos.encode()) for feats, xpos in options["bundles"]]
        if not self.texts:
            raise file.damaged("it has no FEATS to choose from")
        resize(&self.bundles, len(self.texts) * sizeof(Bundle))
        for i, (feats, xpos) in enumerate(self.texts):
            self.bundles[i].feats = Text(<bytes>feats, len(feats))
            self.bundles[i].xpos = Text(<bytes>xpos, len(xpos))
        self.xpos_field = MAX_FIELDS if fields.xpos in (None, *fields.pos) else fields.xpos
        self.lists = Lists(file, "feats.lists", len(self.texts))
        self.chooser = Judge(file, "feats", len(self.texts)) if lesson is None else lesson

    def __dealloc__(self):
        free(self.bundles)
        free(self.words)

    cdef int load(self, Path path) except -1 nogil:
        return self.window.load(path)

    cdef int run(self, Path path) except -1 nogil:
        cdef Options options
        cdef Features features
        cdef size_t i
        cdef uint32_t bundle
        if not self.chooser.begin(path.n_tokens):
            return 0
        self.load(path)
        reserve(&self.words, &self.capacity, path.n_tokens, sizeof(Word))
        for i in range(path.n_tokens):
            self.guess(i, path.tokens + i)
        for i in range(path.n_tokens):
            self.list_options(i, path.tokens + i, &options)
            if options.n_items > 1:
                self.window.read(i, &features)
            bundle = self.chooser.choose(i, &features, &options)
            self.describe(i, bundle)
            self.give(path, path.tokens + i, self.bundles[bundle])
        return 0

    cdef void guess(self, size_t index, const Token* token) noexcept nogil:
        cdef Word* word = self.words + index
        cdef Letters small = self.small_letters(token)
        cdef uint64_t* atoms = atoms_of(self.window, index)
        cdef int source
        for source in range(<int>N_SOURCES):
            word[0] = Word(<Source>source, self.lists.find(key_of(source, &small, atoms[<int>TAG])))
            if word.bundles.n_items:
                break
        atoms[<int>CHOSEN] = 1 + word.source
        self.describe(index, word.bundles.start[0] if word.bundles.n_items else NO_FEATS)

    cdef void list_options(self, size_t index, const Token* token, Options* options) noexcept nogil:
        cdef Word word = self.words[index]
        cdef uint32_t tag = atoms_of(self.window, index)[<int>TAG]
        cdef Letters small
        cdef int source
        options.n_items = 0
        if word.bundles.n_items == 0:
            offer(options, NO_FEATS, SAME_TAG)
        elif word.source <= RARE_WORD:
            offer(options, word.bundles.start[0], FIRST_OF_WORD)
        offer_all(options, word.bundles, word.source)
        if word.source != COMMON_WORD:
            small = self.small_letters(token)
            for source in range(word.source + 1, <int>N_SOURCES):
                offer_all(options, self.lists.find(key_of(source, &small, tag)), source)

    cdef Letters small_letters(self, const Token* token) noexcept nogil:
        cdef Spelling spelling = self.describer.spell(token)
        cdef Letters small
        load_letters(&small, spelling.chars, spelling.n_chars)
        recase(&small, SMALL)
        return small

    cdef void describe(self, size_t index, uint32_t bundle) noexcept nogil:
        cdef uint64_t* atoms = atoms_of(self.window, index)
        describe_feats(self.bundles[bundle].feats, self.window.used, atoms)
        atoms[<int>FORM] = 1 + bundle

    cdef int give(self, Path path, Token* token, Bundle bundle) except -1 nogil:
        if bundle.feats.n_bytes:
            path.edit(token).feats = bundle.feats
        if self.xpos_field < MAX_FIELDS and token.table not in (NULL, self.tables.user_table):
            set_field(path, token, self.xpos_field, bundle.xpos)
        return 0


cdef class FeatsTeacher(Feats):
    """Sees the corpus's tags in place of those of the search."""

    cdef list tags

    def expect(self, list tags):
        self.tags = tags

    cdef int load(self, Path path) except -1 nogil:
        cdef uint64_t* atoms
        cdef uint32_t tag
        self.window.load(path)
        with gil:
            for i in range(path.n_tokens):
                atoms, tag = atoms_of(self.window, i), min(self.tags[i], self.describer.n_tags - 1)
                atoms[<int>TAG] = tag
                atoms[<int>POS] = self.describer.parts[tag].pos
                atoms[<int>TOP] = self.describer.parts[tag].top
        return 0


cdef inline void offer_all(Options* options, Items bundles, uint32_t mark) noexcept nogil:
    cdef uint32_t i
    for i in range(bundles.n_items if options.n_items < MAX_OPTIONS else 0):
        offer(options, bundles.start[i], mark)


cdef inline uint64_t key_of(int source, const Letters* small, uint32_t tag) noexcept nogil:
    cdef uint32_t n_chars = small.n_chars
    if source > RARE_WORD:
        n_chars = min(n_chars, <uint32_t>(SAME_TAG - source))
    return mix3(source, tag, hash_chars(small.chars + small.n_chars - n_chars, n_chars))


def keys_of(str form, uint32_t tag):
    """Return a word's key if it is common, its key if it is rare, and those of its endings."""
    cdef Letters small = letters_of(form)
    recase(&small, SMALL)
    return [key_of(source, &small, tag) for source in range(<int>N_SOURCES)]
