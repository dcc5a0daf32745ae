cimport cython
from libc.stdint cimport uint8_t, uint32_t, uint64_t

from kyusu.classify._templates cimport Templates
from kyusu.depend._stacks cimport State, Subtree


cdef enum:
    MAX_SPOTS = 128
    MAX_VALUES = 256


cdef struct Spot:
    # A node, found by one step from an earlier spot. Spots 0 and 1 are S0 and B0.
    uint8_t origin
    uint8_t step


cdef struct Value:
    uint8_t spot
    uint8_t atom


@cython.final
cdef class View:
    # What the templates of a recipe read of a state.
    cdef Templates transitions
    cdef Templates left_relations  # where S1 is the child
    cdef Templates right_relations
    cdef dict spot_numbers
    cdef dict value_numbers
    cdef Spot spots[MAX_SPOTS]
    cdef size_t n_spots
    cdef Value values[MAX_VALUES]
    cdef size_t n_values
    cdef uint64_t used  # a bit for each atom of a word that is read

    cdef void read(
        self,
        const Subtree* nodes,
        const uint64_t* rows,
        uint32_t n_words,
        const State* state,
        uint64_t* window,
    ) noexcept nogil
