cimport cython
from libc.stdint cimport int32_t, uint32_t, uint64_t

from kyusu.lattice._line cimport Line
from kyusu.lattice._path cimport Path, Token
from kyusu.lexicon._lexicon cimport Text


# What templates can ask of a word, in the order of WORD_ATOMS. generic.toml explains each.
cdef enum WordAtom:
    WORD
    LEMMA
    TAG
    POS
    TOP
    FORM
    INITIAL
    FINAL
    SHAPE
    SENSE
    RUN
    REST
    BEYOND
    ECHO
    INSIDE
    N_WORD_ATOMS


cdef enum:
    LENGTH_BITS = 8  # at the bottom of SHAPE, below the categories of the first and last character


cdef enum Role:
    CONTENT_WORD
    FUNCTION_WORD
    PUNCTUATION


cdef struct Kind:
    # A part of speech of the training corpus.
    uint64_t pos  # its hash
    Role role
    bint is_bound  # such a word never starts a bunsetsu, so the classifier is not asked
    Text relation  # of such a word to the content word of its bunsetsu


cdef struct Parts:
    # The hashed parts of one row of features. A part that the row lacks is 0.
    Text row
    uint64_t lemma
    uint64_t pos
    uint64_t top
    uint64_t form
    uint64_t sense
    const Kind* kind


cdef struct Use:
    const Kind* kind
    int32_t nesting  # 1 for an opening bracket, -1 for a closing one


@cython.final
cdef class Words:
    # The words of one path. Tags are read from the features, not from their numbers, so a user's
    # word and a given tag count as the lexicon's own do.
    cdef Line line
    cdef uint32_t* columns  # of the lemma, the form, and then each level of POS
    cdef uint32_t n_columns
    cdef uint32_t n_fields  # that must be split off to reach them all
    cdef Kind* kinds  # then one more, for any other part of speech
    cdef size_t n_kinds
    cdef list kept  # the bytes of each Text
    cdef signed char* nestings  # by code point, as in Use
    cdef Text sense_mark
    cdef Parts* recent  # by the hash of a row's address

    cdef uint64_t* padded_rows  # `rows`, with REACH empty ones on each side
    cdef size_t row_capacity
    cdef uint64_t* rows  # N_WORD_ATOMS for each word
    cdef Use* uses  # by word
    cdef size_t use_capacity

    cdef Text keep(self, str text) except *
    cdef int read(self, Path path) except -1 nogil
    cdef void describe(self, const Token* token, uint64_t* row, Use* use) noexcept nogil
    cdef const Parts* parts_of(self, const Token* token, Parts* scratch) noexcept nogil
    cdef void look_back(self, size_t n_words) noexcept nogil
    cdef void look_ahead(self, size_t n_words) noexcept nogil
    cdef void split(self, Text row, Parts* parts) noexcept nogil
