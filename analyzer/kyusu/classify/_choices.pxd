cimport cython
from libc.stdint cimport int32_t, uint8_t, uint32_t

from kyusu.classify._classifier cimport Classifier
from kyusu.classify._examples cimport Examples
from kyusu.classify._features cimport Features


cdef enum:
    MAX_OPTIONS = 48
    N_MARKS = 8


cdef struct Option:
    uint32_t label
    uint32_t mark  # what the stage knows of it, such as why it is offered; below N_MARKS


cdef struct Options:
    uint32_t n_items
    Option items[MAX_OPTIONS]


cdef class Chooser:
    # Answers a stage's questions, which are numbered within a sentence.
    cdef bint begin(self, size_t n_questions) noexcept nogil
    cdef int choose(
        self, size_t question, const Features* features, const Options* options
    ) except -1 nogil


@cython.final
cdef class Judge(Chooser):
    cdef Classifier classifier
    cdef const uint32_t* starts  # by label: where its outputs are in `outputs`
    cdef const uint32_t* outputs
    cdef uint8_t* is_summed  # by group of outputs
    cdef size_t n_groups

    cdef inline int32_t output(self, uint32_t index) noexcept nogil


@cython.final
cdef class Lesson(Chooser):
    cdef readonly Examples examples
    cdef Option* options  # of all examples
    cdef size_t option_capacity
    cdef size_t* ends  # by example, after a 0: where its options end
    cdef size_t end_capacity
    cdef uint32_t* answers
    cdef size_t n_answers
    cdef size_t answer_capacity


cdef inline void offer(Options* options, uint32_t label, uint32_t mark) noexcept nogil:
    """Add an option, unless its label is there already or there is no room."""
    cdef uint32_t i
    for i in range(options.n_items):
        if options.items[i].label == label:
            return
    if options.n_items < MAX_OPTIONS:
        options.items[options.n_items] = Option(label, mark)
        options.n_items += 1
