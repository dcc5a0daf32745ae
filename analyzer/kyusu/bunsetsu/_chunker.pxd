from libc.stdint cimport uint32_t

from kyusu.bunsetsu._phrases cimport MAX_CANDIDATES, Phrases
from kyusu.bunsetsu._words cimport Words
from kyusu.classify._classifier cimport Classifier
from kyusu.classify._features cimport Features
from kyusu.classify._templates cimport Templates
from kyusu.lattice._path cimport Path
from kyusu.lattice._stage cimport Stage


cdef class Chunker(Stage):
    cdef Words words
    cdef Phrases phrases
    cdef Templates start_templates
    cdef Classifier starts  # None while it is being trained, as is `heads`
    cdef Classifier heads
    cdef double threshold  # that the score of a start must exceed
    cdef Features features[MAX_CANDIDATES]  # of some words, or of one chunk's candidates

    cdef int find_chunks(self, Path path) except -1 nogil
    cdef void read_start(self, size_t word, Features* features) noexcept nogil
    cdef int find_head(self, uint32_t child) except -1 nogil
    cdef void link_words(self, Path path) noexcept nogil
