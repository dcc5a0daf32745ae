cimport cython
from libc.stdint cimport uint32_t, uint64_t

from kyusu.classify._atoms cimport CHOSEN, Describer
from kyusu.lattice._path cimport Path


# The atoms that the beam parser adds to those that describe a word.
cdef enum WordAtom:
    CLASS = CHOSEN
    CLUSTER
    BROAD_CLUSTER
    AGREEING  # a byte for each feature in which words agree, which is 0 where the word lacks it
    ROW_SIZE


cdef enum:
    MAX_AGREEING = 8


@cython.final
cdef class Words:
    # The words of a sentence, as rows of atoms. Row 0 stands for no word.
    cdef Describer describer
    cdef uint64_t used  # a bit for each atom that is read
    cdef list agreeing_names
    cdef const char* agreeing[MAX_AGREEING]  # each ends in "="
    cdef size_t n_agreeing
    cdef const uint64_t* clusters  # see `cluster_table`; NULL if the model has none
    cdef size_t n_buckets
    cdef uint64_t* rows
    cdef size_t capacity

    cdef int describe(self, Path path) except -1 nogil
    cdef uint32_t cluster_of(self, uint64_t word) noexcept nogil
