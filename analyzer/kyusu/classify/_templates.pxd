cimport cython
from libc.stdint cimport uint8_t, uint16_t, uint32_t, uint64_t

from kyusu.classify._features cimport MAX_FEATURES, Features


cdef enum:
    REACH = 3  # positions to each side
    N_POSITIONS = 2 * REACH + 1
    MAX_ATOMS = 8  # in a template
    USUAL_ATOMS = 3  # hashed without a loop


cdef struct Template:
    # Its hash is kind + the sum of each atom times its factor. Unused factors are 0.
    uint64_t kind
    uint64_t factors[MAX_ATOMS]
    uint8_t n_atoms
    uint16_t indexes[MAX_ATOMS]


@cython.final
cdef class Templates:
    # Recipes' feature templates, such as "tag[0] word[+1]". They read a window of N_POSITIONS rows,
    # each with one value for each atom name.
    cdef Template templates[MAX_FEATURES]
    cdef size_t n_templates
    cdef size_t n_paired
    cdef uint64_t used[N_POSITIONS]  # a bit for each atom that some template reads there

    cdef void find_slots(
        self, const uint64_t* window, size_t row_size, size_t n_windows, int bits, uint32_t* slots
    ) noexcept nogil
    cdef void apply(
        self, const uint64_t* window, size_t first, size_t end, Features* features
    ) noexcept nogil
