"""Learn to choose among options whose labels have parts: AdaGrad on the softmax loss."""

cimport cython
from libc.math cimport exp, sqrt
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from kyusu._native cimport prefetch
from kyusu.classify._choices cimport Lesson, Option
from kyusu.classify._examples cimport Example, Examples
from kyusu.classify._features cimport MAX_FEATURES
from kyusu.text._hashing cimport mix

from array import array

# An output whose gradient is smaller is left alone, which keeps the weights sparse.
cdef float LEAST_GRADIENT = 0.01


@cython.final
cdef class Learner:
    """Label k has the outputs parts[starts[k] : starts[k + 1]], which all fit in `table`.

    Without a lesson, every label is an option in every example.
    """

    cdef Examples examples
    cdef Lesson lesson
    cdef const uint32_t[::1] starts
    cdef const uint32_t[::1] parts
    cdef float[:, ::1] table
    cdef int bits
    cdef size_t width
    cdef float margin  # nats by which the right label is to lead
    cdef uint64_t dropout  # a feature is left out of a step if its draw is below this
    cdef uint64_t n_draws
    cdef float[::1] squares  # by row: of its gradients so far
    cdef uint32_t[::1] every_option

    # Of the present example.
    cdef uint32_t slots[MAX_FEATURES]
    cdef size_t n_slots
    cdef float[::1] sums  # by output, as are the gradients
    cdef float[::1] gradients
    cdef float[::1] scores  # by option
    cdef uint32_t[::1] groups  # of `width` outputs, that its options have
    cdef size_t n_groups
    cdef uint8_t[::1] is_listed  # by group

    def __init__(self, examples, lesson, starts, parts, table, bits, margin, dropout):
        self.examples, self.lesson, self.starts, self.parts = examples, lesson, starts, parts
        self.table, self.bits, self.width = table, bits, table.shape[1]
        self.margin, self.dropout = margin, int(dropout * 2**32) << 32
        n_labels, n_groups = len(starts) - 1, len(table) - (1 << bits)
        self.squares = array("f", [1]) * len(table)
        self.every_option = array("I", [n for label in range(n_labels) for n in (label, 0)])
        self.sums = array("f", [0]) * (n_groups * self.width)
        self.gradients = array("f", [0]) * (n_groups * self.width)
        self.scores = array("f", [0]) * n_labels
        self.groups = array("I", [0]) * n_groups
        self.is_listed = bytearray(n_groups)

    def run_pass(self, const int64_t[::1] order, float rate):
        cdef const Option* options = <const Option*>&self.every_option[0]
        cdef size_t n_options = self.scores.shape[0], index
        cdef Py_ssize_t i
        with nogil:
            for i in range(order.shape[0]):
                index = order[i]
                if self.lesson is not None:
                    options = self.lesson.options + self.lesson.ends[index]
                    n_options = self.lesson.ends[index + 1] - self.lesson.ends[index]
                self.load(self.examples.examples[index])
                self.score(options, n_options)
                self.blame(options, n_options, self.examples.examples[index].label)
                self.update(rate)

    cdef void load(self, Example example) noexcept nogil:
        cdef size_t i
        self.n_slots = self.n_groups = 0
        for i in range(example.n_items):
            self.slots[self.n_slots] = self.examples.items[example.first + i] >> 64 - self.bits
            prefetch(&self.table[self.slots[self.n_slots], 0])
            self.n_draws += 1
            self.n_slots += mix(self.n_draws, 0) >= self.dropout

    cdef void score(self, const Option* options, size_t n_options) noexcept nogil:
        cdef size_t i, k
        for i in range(n_options):
            self.scores[i] = self.output(options[i].mark) if self.lesson is not None else 0
            for k in range(self.starts[options[i].label], self.starts[options[i].label + 1]):
                self.scores[i] += self.output(self.parts[k])

    cdef inline float output(self, uint32_t index) noexcept nogil:
        cdef uint32_t group = index // <uint32_t>self.width
        if not self.is_listed[group]:
            self.is_listed[group] = True
            self.groups[self.n_groups] = group
            self.n_groups += 1
            if self.width == 8:
                self.sum_group(group, 8)
            else:
                self.sum_group(group, self.width)
        return self.sums[index]

    cdef inline void sum_group(self, size_t group, size_t width) noexcept nogil:
        """With a constant width, the compiler adds a row at a time."""
        cdef const float* rows = &self.table[group, 0]
        cdef float sums[8]
        cdef size_t i, k
        for k in range(width):
            sums[k] = 0
        for i in range(self.n_slots):
            for k in range(width):
                sums[k] += rows[self.slots[i] * width + k]
        for k in range(width):
            self.sums[group * width + k], self.gradients[group * width + k] = sums[k], 0

    cdef void blame(self, const Option* options, size_t n_options, uint32_t answer) noexcept nogil:
        """Give each output its gradient."""
        cdef float highest = -1e30, total = 0, share
        cdef size_t i, k
        for i in range(n_options):
            self.scores[i] -= self.margin * (options[i].label == answer)
            highest = max(highest, self.scores[i])
        for i in range(n_options):
            self.scores[i] = exp(self.scores[i] - highest) if self.scores[i] > highest - 12 else 0
            total += self.scores[i]
        for i in range(n_options):
            share = self.scores[i] / total - (options[i].label == answer)
            if self.lesson is not None:
                self.gradients[options[i].mark] += share
            for k in range(self.starts[options[i].label], self.starts[options[i].label + 1]):
                self.gradients[self.parts[k]] += share

    cdef void update(self, float rate) noexcept nogil:
        cdef size_t g, i, k, row
        cdef const float* gradients
        cdef float square, step
        for g in range(self.n_groups):
            self.is_listed[self.groups[g]] = False
            gradients, square = &self.gradients[self.groups[g] * self.width], 0
            for k in range(self.width):
                square += gradients[k] * gradients[k]
            for i in range(self.n_slots if square > LEAST_GRADIENT * LEAST_GRADIENT else 0):
                row = self.slots[i] + self.groups[g]
                self.squares[row] += square
                step = rate / sqrt(self.squares[row])
                for k in range(self.width):
                    self.table[row, k] -= step * gradients[k]
