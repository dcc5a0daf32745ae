from libc.stdint cimport int64_t, uint32_t

from kyusu.lattice._graph cimport Graph
from kyusu.lattice._marginals cimport Marginals
from kyusu.lattice._path cimport Path, Token
from kyusu.lexicon._fields cimport MAX_FIELDS
from kyusu.lexicon._lexicon cimport Text
from kyusu.output._buffer cimport Buffer
from kyusu.text._sentence cimport Sentence


cdef class Result:
    # The analysis of one line, as a writer is given it.
    cdef Sentence sentence
    cdef Path path
    cdef Graph graph  # holds this line if the writer needs it
    cdef Marginals marginals  # likewise, or if `has_marginals`
    cdef bint has_marginals
    cdef bint lists_all  # the path is every word of the lattice
    cdef uint32_t rank  # from 1 in an n-best list; else 0
    cdef int64_t number  # of the line in the input, from 1


cdef class Writer:
    # A writer keeps no state, so threads share it.
    cdef readonly bint needs_graph
    cdef readonly bint needs_marginals

    cdef int write(self, Result result, Buffer out) except -1 nogil
    cdef int end_list(self, Result result, Buffer out) except -1 nogil


cdef enum Part:
    CONJUGATION_TYPE
    CONJUGATION_FORM
    LEMMA
    READING
    PRONUNCIATION
    UPOS
    XPOS
    N_PARTS


cdef struct Layout:
    # Settings.fields for C. An absent part points at index MAX_FIELDS, which is kept blank.
    uint32_t n_fields  # how many must be split off to reach them all
    uint32_t n_levels
    uint32_t levels[MAX_FIELDS]
    uint32_t parts[<int>N_PARTS]


cdef Layout load_layout(fields) except *


cdef inline Text span_text(Sentence sentence, uint32_t start, uint32_t end) noexcept nogil:
    return Text(
        sentence.text + sentence.byte_at[start], sentence.byte_at[end] - sentence.byte_at[start]
    )
