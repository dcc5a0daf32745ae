"""Choose among the few labels, out of very many, that a stage offers for a word.

A label's score is the sum of several outputs of a classifier, one for each of its parts, so that
Case=Dat|Number=Plur learns from every dative and every plural. A stage asks a `Judge` when it
analyzes and a `Lesson` when it is trained, and so makes the same features both times.
"""

cimport cython
from libc.stdint cimport INT64_MIN, int32_t, int64_t, uint32_t
from libc.stdlib cimport free
from libc.string cimport memcpy, memset

from kyusu._native cimport reserve, resize
from kyusu.classify._classifier cimport Classifier
from kyusu.classify._examples cimport Examples
from kyusu.classify._features cimport Features
from kyusu.classify._lists cimport load_items, load_starts

MARKS = N_MARKS


cdef class Chooser:
    cdef bint begin(self, size_t n_questions) noexcept nogil:
        """Tell whether a sentence with this many questions can be answered."""
        return True

    cdef int choose(
        self, size_t question, const Features* features, const Options* options
    ) except -1 nogil:
        """Return a label. There must be an option; if it is the only one, no feature is read."""
        return options.items[0].label


@cython.final
cdef class Judge(Chooser):
    def __init__(self, file, str name, size_t n_labels):
        self.classifier = Classifier(file, name)
        cdef size_t n_outputs = self.classifier.n_outputs
        if n_outputs < N_MARKS:
            raise file.damaged(f"{name!r} has too few outputs")
        self.starts = load_starts(file, f"{name}.parts.starts", n_labels)
        self.outputs = load_items(file, f"{name}.parts.items", self.starts[n_labels], n_outputs)
        self.n_groups = n_outputs // self.classifier.width + 1
        resize(&self.is_summed, self.n_groups)

    def __dealloc__(self):
        free(self.is_summed)

    cdef int choose(
        self, size_t question, const Features* features, const Options* options
    ) except -1 nogil:
        cdef uint32_t best = options.items[0].label, label, i, k
        cdef int64_t highest = INT64_MIN, score
        if options.n_items == 1:
            return best
        self.classifier.load(features)
        memset(self.is_summed, 0, self.n_groups)
        for i in range(options.n_items):
            label, score = options.items[i].label, self.output(options.items[i].mark)
            for k in range(self.starts[label], self.starts[label + 1]):
                score += self.output(self.outputs[k])
            if score > highest:
                highest, best = score, label
        return best

    cdef inline int32_t output(self, uint32_t index) noexcept nogil:
        cdef uint32_t group = index // self.classifier.width
        if not self.is_summed[group]:
            self.classifier.sum_group(group)
            self.is_summed[group] = True
        return self.classifier.sums[index]


@cython.final
cdef class Lesson(Chooser):
    """Gives the corpus's answers, and keeps an example wherever one is among several options."""

    def __cinit__(self):
        self.examples = Examples()
        reserve(&self.ends, &self.end_capacity, 1, sizeof(size_t))
        self.ends[0] = 0

    def __dealloc__(self):
        free(self.options)
        free(self.ends)
        free(self.answers)

    def __len__(self):
        return self.examples.n_examples

    def expect(self, list answers):
        """Take the label that answers each question of the sentence to come."""
        reserve(&self.answers, &self.answer_capacity, len(answers), sizeof(uint32_t))
        for i, answer in enumerate(answers):
            self.answers[i] = answer
        self.n_answers = len(answers)

    cdef bint begin(self, size_t n_questions) noexcept nogil:
        return n_questions == self.n_answers  # Normalization may have merged two words.

    cdef int choose(
        self, size_t question, const Features* features, const Options* options
    ) except -1 nogil:
        cdef uint32_t answer = self.answers[question], i
        cdef size_t n_examples = self.examples.n_examples
        cdef size_t start = self.ends[n_examples], end = start + options.n_items
        for i in range(options.n_items if options.n_items > 1 else 0):
            if options.items[i].label == answer:
                reserve(&self.options, &self.option_capacity, end, sizeof(Option))
                reserve(&self.ends, &self.end_capacity, n_examples + 2, sizeof(size_t))
                memcpy(self.options + start, options.items, options.n_items * sizeof(Option))
                self.ends[n_examples + 1] = end
                self.examples.add(features, answer)
        return answer
