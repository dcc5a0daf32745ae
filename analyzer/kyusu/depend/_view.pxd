cimport cython
from libc.stdint cimport uint8_t, uint32_t, uint64_t

from kyusu.depend._stacks cimport State, Subtree


cdef enum:
    MAX_SPOTS = 128
    MAX_VALUES = 256  # value 0 is always 0, and fills the unused parts of a template
    MAX_PARTS = 4
    MAX_TEMPLATES = 256


cdef struct Spot:
    # A node, found by one step from an earlier spot. Spots 0 and 1 are S0 and B0.
    uint8_t origin
    uint8_t step


cdef struct Value:
    uint8_t spot
    uint8_t atom
    uint32_t salt


cdef struct Joint:
    # A template. Its hash is the sum of some values' hashes, times its factor. `Templates` hashes
    # each part anew, which is too slow where each state of a beam has a hundred templates.
    uint64_t factor
    uint8_t parts[MAX_PARTS]


cdef struct Joints:
    size_t n_items
    Joint items[MAX_TEMPLATES]


@cython.final
cdef class View:
    # What the templates of a recipe read of a state.
    cdef Joints transitions
    cdef Joints relations[2]  # where the child is on the left, and on the right
    cdef dict spot_numbers
    cdef dict value_numbers
    cdef Spot spots[MAX_SPOTS]
    cdef size_t n_spots
    cdef Value values[MAX_VALUES]
    cdef size_t n_values
    cdef size_t n_word_values  # the first values are atoms of words, and the rest of subtrees
    cdef uint64_t used  # a bit for each atom of a word that is read

    cdef int fill(self, Joints* joints, list templates, uint64_t group) except -1
    cdef void read(
        self,
        const Subtree* nodes,
        const uint64_t* rows,
        uint32_t n_words,
        const State* state,
        uint64_t* window,
    ) noexcept nogil


cdef inline uint64_t find_slots(
    const Joints* joints, const uint64_t* window, int bits, uint32_t* slots
) noexcept nogil:
    """Write each template's slot, and return a fingerprint of them all."""
    cdef const Joint* joint
    cdef uint64_t value, fingerprint = 0
    cdef size_t i
    for i in range(joints.n_items):
        joint = &joints.items[i]
        value = window[joint.parts[0]] + window[joint.parts[1]] + 1
        value = (value + window[joint.parts[2]] + window[joint.parts[3]]) * joint.factor
        slots[i] = value >> 64 - bits
        fingerprint += value
    return fingerprint
