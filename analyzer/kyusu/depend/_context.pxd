cimport cython
from libc.stdint cimport uint8_t, uint32_t, uint64_t

from kyusu.classify._features cimport Features
from kyusu.classify._templates cimport Templates
from kyusu.depend._forest cimport Forest


cdef enum:
    MAX_PLACES = 256
    MAX_READINGS = 1024


cdef struct Place:
    # A node, found by one step from an earlier place. Place 0 is the left target node.
    uint8_t origin
    uint8_t step


cdef struct Reading:
    uint8_t place
    uint8_t atom


@cython.final
cdef class Context:
    # Gives the features of a pair of target nodes, as one table of a recipe defines them.
    cdef Templates templates
    cdef dict place_numbers
    cdef dict reading_numbers
    cdef Place places[MAX_PLACES]
    cdef size_t n_places
    cdef Reading readings[MAX_READINGS]
    cdef size_t n_readings
    cdef size_t n_child_readings  # the first few are read from each child of their place's node
    cdef int group  # the reading whose value selects a set of SVMs, or -1
    cdef uint64_t used  # a bit for each atom of a word that is read
    cdef size_t most_paired  # the most features so far that were to be paired

    cdef void read(
        self, Forest forest, const uint64_t* rows, uint32_t left, Features* features
    ) noexcept nogil
