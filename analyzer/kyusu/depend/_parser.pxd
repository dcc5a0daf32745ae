from libc.stdint cimport uint8_t, uint32_t, uint64_t

from kyusu.classify._atoms cimport Describer
from kyusu.classify._classifier cimport Classifier
from kyusu.classify._features cimport Features
from kyusu.depend._context cimport Context
from kyusu.depend._forest cimport Forest, Move
from kyusu.lattice._path cimport Path
from kyusu.lattice._stage cimport Stage
from kyusu.lexicon._lexicon cimport Text


cdef struct Decision:
    # The last one that was made with some node as the left target.
    uint64_t fingerprint  # of its features
    Move move
    Move best_arc  # LEFT or RIGHT, in case an arc must be forced
    double regret  # how far that arc is behind SHIFT and WAIT


cdef class Parser(Stage):
    cdef Describer describer
    cdef Forest forest
    cdef Context move_context
    cdef Context left_child_context
    cdef Context right_child_context
    cdef Classifier moves
    cdef Classifier screen  # linear SVMs that make the easy moves, or None
    cdef double screen_margin
    cdef Classifier relations
    cdef list names  # of the relations, in UTF-8
    cdef Text* texts  # the same, after that of the root
    cdef uint8_t* marks  # by relation: whether such a child is its head's marker
    cdef uint64_t* rows  # N_ATOMS values for each node
    cdef size_t row_capacity
    cdef Decision* decisions  # by node
    cdef size_t decision_capacity
    # The pairs of target nodes so far, and how many of them needed a new decision.
    cdef readonly size_t n_steps
    cdef readonly size_t n_decisions

    cdef int begin(self, Path path) except -1 nogil
    cdef int run_pass(self) except -1 nogil
    cdef int force_arcs(self) except -1 nogil
    cdef uint32_t build(self, uint32_t left, Move move) except 0 nogil
    cdef int decide(
        self, uint32_t left, const Features* features, Decision* decision
    ) except -1 nogil
    cdef int name(self, uint32_t child, uint32_t head, const Features* features) except -1 nogil
