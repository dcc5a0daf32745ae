cimport cython
from libc.stdint cimport int16_t, int64_t, uint32_t

from kyusu.lattice._candidates cimport Candidates
from kyusu.lattice._path cimport Path
from kyusu.lattice._pruning cimport Ending
from kyusu.lattice._tables cimport Tables
from kyusu.lexicon._lexicon cimport Entry


cdef struct Node:
    int64_t standing  # its total << STATE_BITS | its state
    const Entry* entry  # NULL for the start of the sentence
    uint32_t previous  # always an earlier node
    uint32_t older  # the node made before it that has the same end, or NONE
    uint32_t origin  # where `previous` ends


cdef struct Rival:
    # A predecessor that may still win. The least key + (connection << INDEX_BITS) does.
    int64_t key  # its lead over the cheapest << INDEX_BITS | its index, inverted if newer is better
    const int16_t* costs  # its row of the matrix


@cython.final
cdef class Viterbi:
    cdef Tables tables
    cdef Candidates candidates
    cdef Node* nodes
    cdef size_t n_nodes
    cdef size_t node_capacity
    cdef Ending* endings  # by position
    cdef size_t ending_capacity
    # The position whose words are being added, and the nodes that they may follow.
    cdef uint32_t origin
    cdef Rival* rivals  # as many as there is room for nodes
    cdef size_t n_rivals  # at least 2: a lone one is listed twice
    cdef int64_t least  # the cheapest total that ends there
    cdef uint32_t flip  # inverts the index in a key, or undoes that

    cdef int search(self, Path path) except -1 nogil
    cdef int _reserve(self, size_t n_nodes) except -1 nogil
    cdef uint32_t _cheapest_before(self, uint32_t position, uint32_t left) noexcept nogil
    cdef int _add_branching(self, const Entry* entry, uint32_t end, int64_t extra) except -1 nogil
    cdef void _collect(self, uint32_t position, uint32_t last) noexcept nogil
    cdef int _trace(self, uint32_t last, uint32_t end, Path path) except -1 nogil
