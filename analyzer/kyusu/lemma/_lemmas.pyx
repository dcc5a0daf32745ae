"""Make a word's lemma by an edit of its start and end, and a change of case.

The options are the edits that the corpus has for words of the same POS and last letter. One that
leads to a lemma of the corpus is marked so, which tells `hoped` from `hopped` once `hope` is known.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from kyusu.classify._atoms cimport MAX_CHARS, Describer, Spelling, hash_text, to_lower
from kyusu.classify._choices cimport Chooser, Judge, Options, offer
from kyusu.classify._edits cimport (
    AS_GIVEN,
    N_CASINGS,
    NO_CHANGE,
    SMALL,
    Edits,
    Letters,
    casing_of,
    letters_of,
    load_letters,
    recase,
)
from kyusu.classify._features cimport Features, clear
from kyusu.classify._lists cimport Items, Lists
from kyusu.classify._templates cimport Templates
from kyusu.lattice._editing cimport field_of, form_of, set_field
from kyusu.lattice._line cimport Line
from kyusu.lattice._path cimport Path, Token
from kyusu.lattice._stage cimport Stage
from kyusu.lexicon._fields cimport MAX_FIELDS, is_blank
from kyusu.lexicon._lexicon cimport Text
from kyusu.text._hashing cimport hash_chars, mix, mix3
from kyusu.text._utf8 cimport MAX_CHAR_BYTES, encode

from kyusu.errors import OptionError

ATOM_NAMES = (
    "tag", "top", "feats", "casing", "length", "lower", "prefix1", "prefix2", "prefix3",
    "suffix1", "suffix2", "suffix3", "suffix4", "suffix5", "suffix6",
)
N_CASING_LABELS = N_CASINGS


cdef enum Atom:
    TAG
    TOP
    FEATS
    CASING
    LENGTH
    LOWER
    PREFIX1
    SUFFIX1 = PREFIX1 + 3
    N_ATOMS = SUFFIX1 + 6

cdef enum Kind:  # of a list
    BY_ENDING  # edits
    OF_LEMMA  # a casing, of a lemma of the corpus
    EXCEPTION  # an edit and a casing, of a known word whose FEATS call for another lemma

cdef enum Mark:
    NEW_LEMMA
    KNOWN_LEMMA
    KNOWN_CASING

cdef enum Question:
    WHICH_EDIT
    WHICH_CASING

cdef enum:
    MAX_LENGTH = 10


cdef struct Word:
    Letters letters
    uint32_t tag
    uint32_t top
    uint64_t feats


@cython.final
cdef class Lemmatizer:
    """The labels are the casings, and after them the edits."""

    cdef Templates templates
    cdef Chooser chooser
    cdef Edits edits
    cdef Lists lists
    cdef uint64_t hidden  # the key of a lemma that is to count as new

    def __init__(self, file, Chooser lesson=None):
        self.templates = lemma_templates(file.json("lemmas")["features"])
        self.edits = Edits(file, "lemmas.edits")
        self.lists = Lists(file, "lemmas.lists", max(self.edits.n_edits, <uint32_t>N_CASINGS))
        n_labels = N_CASINGS + self.edits.n_edits
        self.chooser = Judge(file, "lemmas", n_labels) if lesson is None else lesson

    def study(self, str form, uint32_t tag, uint32_t top, str feats, uint64_t hidden):
        """Put a word's two questions to the lesson."""
        cdef Word word = word_of(form, tag, top, feats)
        cdef Letters lemma
        self.hidden = hidden
        if word.letters.n_chars and self.chooser.begin(2):
            self.derive(&word, &lemma)

    cdef int derive(self, const Word* word, Letters* lemma) except -1 nogil:
        cdef Features features
        self.read(word, &features)
        if not self.apply(self.choose_edit(word, &features), word, lemma):
            lemma[0] = word.letters
        recase(lemma, self.choose_casing(lemma, word.top, &features))
        return 0

    cdef bint make_exception(self, const Word* word, Letters* lemma) noexcept nogil:
        cdef Items listed = self.lists.find(exception_key(word))
        if listed.n_items != 2 or not self.apply(listed.start[0], word, lemma):
            return False
        recase(lemma, listed.start[1])
        return True

    cdef inline bint apply(self, uint32_t edit, const Word* word, Letters* lemma) noexcept nogil:
        return edit < self.edits.n_edits and self.edits.apply(edit, &word.letters, lemma)

    cdef int choose_edit(self, const Word* word, const Features* features) except -1 nogil:
        cdef Items listed = self.lists.find(ending_key(word))
        cdef Options options
        cdef Letters lemma = word.letters
        cdef uint32_t edit, mark, i
        options.n_items = 0
        for i in range(listed.n_items + 1):
            edit = listed.start[i - 1] if i else NO_CHANGE
            if i == 0 or self.apply(edit, word, &lemma):
                mark = KNOWN_LEMMA if self.known(&lemma, word.top).n_items else NEW_LEMMA
                offer(&options, N_CASINGS + edit, mark)
        return self.chooser.choose(WHICH_EDIT, features, &options) - N_CASINGS

    cdef int choose_casing(
        self, const Letters* lemma, uint32_t top, const Features* features
    ) except -1 nogil:
        """Of two casings that give the same lemma, only AS_GIVEN is offered."""
        cdef Items known = self.known(lemma, top)
        cdef int present = casing_of(lemma), casing, result
        cdef Options options
        options.n_items = 0
        for casing in range(<int>N_CASINGS):
            result = present if casing == AS_GIVEN else casing
            if casing == AS_GIVEN or casing != present:
                offer(
                    &options,
                    casing,
                    KNOWN_CASING if known.n_items and known.start[0] == result else NEW_LEMMA,
                )
        return self.chooser.choose(WHICH_CASING, features, &options)

    cdef Items known(self, const Letters* lemma, uint32_t top) noexcept nogil:
        cdef uint64_t key = lemma_key(lemma, top)
        return Items(NULL, 0) if key == self.hidden else self.lists.find(key)

    cdef void read(self, const Word* word, Features* features) noexcept nogil:
        cdef uint64_t atoms[<int>N_ATOMS]
        cdef uint64_t prefix = 0, suffix = 0
        cdef Letters small = word.letters
        cdef uint32_t n_chars = small.n_chars, i
        recase(&small, SMALL)
        atoms[<int>TAG], atoms[<int>TOP], atoms[<int>FEATS] = word.tag, word.top, word.feats
        atoms[<int>CASING] = casing_of(&word.letters)
        atoms[<int>LENGTH] = min(n_chars, <uint32_t>MAX_LENGTH)
        atoms[<int>LOWER] = hash_chars(small.chars, n_chars)
        for i in range(<uint32_t>(SUFFIX1 - PREFIX1)):
            prefix = mix(prefix, small.chars[i] if i < n_chars else 0)
            atoms[PREFIX1 + i] = prefix
        for i in range(<uint32_t>(N_ATOMS - SUFFIX1)):
            suffix = mix(suffix, small.chars[n_chars - 1 - i] if i < n_chars else 0)
            atoms[SUFFIX1 + i] = suffix
        clear(features)
        self.templates.apply(atoms, 0, self.templates.n_templates, features)


@cython.final
cdef class Lemmas(Stage):
    """The lemma goes among the word's features, so that every format prints it."""

    cdef Describer describer
    cdef Lemmatizer lemmatizer
    cdef bint has_exceptions

    def __init__(self, Line line not None):
        super().__init__(line)
        file = line.tables.file
        self.suits_nbest = self.suits_all_words = True
        self.describer = Describer(line)
        self.lemmatizer = Lemmatizer(file)
        self.has_exceptions = file.json("lemmas")["exceptions"] > 0
        if self.describer.lemma_field >= MAX_FIELDS:
            raise file.damaged("its words have no field for a lemma")

    cdef int run(self, Path path) except -1 nogil:
        cdef Token* token
        cdef Word word
        cdef Letters lemma
        cdef size_t i
        for i in range(path.n_tokens):
            token = path.tokens + i
            if is_blank(field_of(token, self.describer.lemma_field)):
                if self.load(token, &word):
                    self.lemmatizer.derive(&word, &lemma)
                else:
                    lemma = word.letters
                self.give(path, token, &word.letters, &lemma)
            elif (
                self.has_exceptions
                and token.table == &self.tables.words.table
                and self.load(token, &word)
                and self.lemmatizer.make_exception(&word, &lemma)
            ):
                self.give(path, token, &word.letters, &lemma)
        return 0

    cdef bint load(self, const Token* token, Word* word) noexcept nogil:
        cdef Spelling spelling = self.describer.spell(token)
        word.tag = self.describer.tag_of(token.table, token.word)
        word.top = self.describer.parts[word.tag].top
        word.feats = hash_text(token.own.feats if token.own != NULL else Text(NULL, 0))
        return load_letters(&word.letters, spelling.chars, spelling.n_chars)

    cdef int give(
        self, Path path, Token* token, const Letters* form, const Letters* lemma
    ) except -1 nogil:
        """A word that is its own lemma keeps the spelling that it has in the text."""
        cdef char encoded[MAX_CHAR_BYTES * MAX_CHARS]
        cdef Text text = form_of(self.line.sentence, token)
        if hash_chars(form.chars, form.n_chars) != hash_chars(lemma.chars, lemma.n_chars):
            text = Text(&encoded[0], encode(lemma.chars, lemma.n_chars, encoded))
        return set_field(path, token, self.describer.lemma_field, text)


def lemma_templates(texts):
    def locate(atom):
        if atom not in ATOM_NAMES:
            raise OptionError(f"cannot read {atom!r}; write one of {', '.join(ATOM_NAMES)}")
        return ATOM_NAMES.index(atom)

    return Templates([], texts, (), locate)


cdef inline uint64_t ending_key(const Word* word) noexcept nogil:
    return mix3(BY_ENDING, word.top, to_lower(word.letters.chars[word.letters.n_chars - 1]))


cdef inline uint64_t exception_key(const Word* word) noexcept nogil:
    cdef uint64_t form = hash_chars(word.letters.chars, word.letters.n_chars)
    return mix3(mix(EXCEPTION, word.tag), word.feats, form)


cdef inline uint64_t lemma_key(const Letters* lemma, uint32_t top) noexcept nogil:
    cdef Letters small = lemma[0]
    recase(&small, SMALL)
    return mix3(OF_LEMMA, top, hash_chars(small.chars, small.n_chars))


cdef Word word_of(str form, uint32_t tag, uint32_t top, str feats):
    cdef bytes encoded = feats.encode()
    cdef Word word
    word.letters, word.tag, word.top = letters_of(form), tag, top
    word.feats = hash_text(Text(encoded, len(encoded)))
    return word


def keys_of(str form, uint32_t tag, uint32_t top, str feats, str lemma):
    """Return the keys of a word's ending, of the word as an exception, and of its lemma."""
    cdef Word word = word_of(form, tag, top, feats)
    cdef Letters letters = letters_of(lemma)
    return ending_key(&word), exception_key(&word), lemma_key(&letters, top)


def casing_in(str text):
    cdef Letters letters = letters_of(text)
    return casing_of(&letters)
