"""Labelled examples for training."""

cimport cython
from libc.stdint cimport int32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memcpy

from kyusu._native cimport reserve
from kyusu.classify._features cimport Features, add as add_feature, clear, end_paired

from array import array


@cython.final
cdef class Examples:
    def __dealloc__(self):
        free(self.items)
        free(self.examples)

    def __len__(self):
        return self.n_examples

    def append(self, values, int32_t label):
        """Add an example whose features are numbered, all of them paired."""
        cdef Features features
        clear(&features)
        for value in values:
            add_feature(&features, 0, value)
        end_paired(&features)
        self.add(&features, label)

    def labels(self):
        return array("i", [self.examples[i].label for i in range(self.n_examples)])

    cdef int add(self, const Features* features, int32_t label) except -1 nogil:
        cdef size_t n_items = features.n_items
        reserve(&self.items, &self.item_capacity, self.n_items + n_items + 1, sizeof(uint64_t))
        reserve(&self.examples, &self.example_capacity, self.n_examples + 1, sizeof(Example))
        memcpy(self.items + self.n_items, features.items, n_items * sizeof(uint64_t))
        self.examples[self.n_examples] = Example(self.n_items, n_items, features.n_paired, label)
        self.n_items += n_items
        self.n_examples += 1
        return 0
