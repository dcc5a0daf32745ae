cimport cython
from libc.stdint cimport uint64_t

from kyusu.classify._atoms cimport N_ATOMS, Describer
from kyusu.classify._features cimport Features
from kyusu.classify._templates cimport REACH, Templates
from kyusu.lattice._path cimport Path


@cython.final
cdef class Window:
    # The atoms of a path's words, and the features that templates make of those around one.
    cdef Describer describer
    cdef Templates templates
    cdef uint64_t used  # a bit for each atom that the templates read
    cdef uint64_t* rows
    cdef size_t capacity

    cdef int load(self, Path path) except -1 nogil
    cdef void read(self, size_t index, Features* features) noexcept nogil


cdef inline uint64_t* atoms_of(Window window, size_t index) noexcept nogil:
    return window.rows + (REACH + index) * N_ATOMS
