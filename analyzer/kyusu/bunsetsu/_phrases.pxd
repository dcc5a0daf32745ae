cimport cython
from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t

from kyusu.bunsetsu._words cimport Words
from kyusu.classify._features cimport Features
from kyusu.classify._templates cimport Templates
from kyusu.lattice._path cimport Chunk


# What templates can ask of a bunsetsu, in the order of CHUNK_ATOMS. generic.toml explains each.
cdef enum ChunkAtom:
    CONTENT
    CONTENT_POS
    CONTENT_TOP
    CONTENT_FORM
    CONTENT_FINAL
    CONTENT_SHAPE
    CONTENT_SENSE
    PRIOR
    PRIOR_TAG
    FUNCTION
    FUNCTION_LEMMA
    FUNCTION_TAG
    FUNCTION_POS
    INNER
    INNER_TAG
    FIRST
    FIRST_POS
    ENDING
    LINK
    CLASS
    LAST_FORM
    PUNCT
    BRACKETS
    SIZE
    PLACE
    CHILDREN
    N_CHUNK_ATOMS


# What they can ask of an arc, in the order of ARC_ATOMS.
cdef enum ArcAtom:
    DISTANCE
    RANK
    PASSED
    PAUSES
    NESTING
    REPEAT
    TWIN
    ALIKE
    PARALLEL
    N_ARC_ATOMS


# The bunsetsu that they can name, in the order of NODES.
cdef enum Node:
    CHILD
    BEFORE_CHILD
    TWO_BEFORE_CHILD
    AFTER_CHILD
    HEAD
    BEFORE_HEAD
    AFTER_HEAD
    HEAD_OF_HEAD
    FIRST_SIBLING
    SECOND_SIBLING
    ARC  # stands for the arc itself


cdef enum:
    MAX_CANDIDATES = 12
    MAX_READS = 512  # more than there are atoms of all nodes


cdef struct Phrase:
    uint64_t atoms[<int>N_CHUNK_ATOMS]
    uint32_t n_pauses  # the chunks up to this one, itself included, that end in punctuation
    int32_t depth_before  # in brackets, at its content word
    int32_t depth_after  # and at its end
    int32_t first_child  # the leftmost so far; -1 without any
    int32_t next_sibling


cdef struct Read:
    # One value that some template uses.
    uint8_t node
    uint8_t atom


@cython.final
cdef class Phrases:
    # The bunsetsu of one path, and the arcs that are built so far, from the right.
    cdef Templates templates
    cdef Read reads[MAX_READS]
    cdef size_t n_reads

    cdef Chunk* chunks
    cdef size_t n_chunks
    cdef size_t chunk_capacity
    cdef Phrase* padded  # `phrases`, with empty ones on each side
    cdef size_t phrase_capacity
    cdef Phrase* phrases  # so the index -1, which stands for no chunk, finds an empty one
    cdef uint32_t candidates[MAX_CANDIDATES]
    cdef uint32_t n_candidates

    cdef int start_chunk(self, uint32_t first) except -1 nogil
    cdef int describe(self, Words words, uint32_t n_words) except -1 nogil
    cdef void list_candidates(self, uint32_t child) noexcept nogil
    cdef void read_arc(self, uint32_t child, uint32_t rank, Features* features) noexcept nogil
    cdef void find_nodes(self, int32_t child, int32_t head, const uint64_t** nodes) noexcept nogil
    cdef void measure_arc(self, uint32_t child, uint32_t rank, uint64_t* atoms) noexcept nogil
    cdef void attach(self, uint32_t child, uint32_t head, float score) noexcept nogil
