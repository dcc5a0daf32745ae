"""The features of a word of a path, from the words on either side."""

cimport cython
from libc.stdint cimport uint64_t
from libc.stdlib cimport free
from libc.string cimport memset

from kyusu._native cimport reserve
from kyusu.classify._atoms cimport N_ATOMS, Describer
from kyusu.classify._features cimport Features, clear
from kyusu.classify._templates cimport N_POSITIONS, REACH, Templates
from kyusu.lattice._line cimport Line
from kyusu.lattice._path cimport Path

from kyusu.classify._atoms import ATOM_NAMES


@cython.final
cdef class Window:
    def __init__(self, Line line not None, templates):
        self.describer = Describer(line)
        self.templates = Templates([], templates, ATOM_NAMES)
        for i in range(N_POSITIONS):
            self.used |= self.templates.used[i]

    def __dealloc__(self):
        free(self.rows)

    cdef int load(self, Path path) except -1 nogil:
        cdef size_t n_values = (path.n_tokens + 2 * REACH) * N_ATOMS, i
        reserve(&self.rows, &self.capacity, n_values, sizeof(uint64_t))
        memset(self.rows, 0, n_values * sizeof(uint64_t))
        for i in range(path.n_tokens):
            self.describer.describe_token(path.tokens + i, self.used, atoms_of(self, i))
        return 0

    cdef void read(self, size_t index, Features* features) noexcept nogil:
        clear(features)
        self.templates.apply(self.rows + index * N_ATOMS, 0, self.templates.n_templates, features)
