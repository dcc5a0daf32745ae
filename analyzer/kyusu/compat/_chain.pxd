cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t

from kyusu.lexicon._lexicon cimport Text, WordIds


cdef struct Item:
    # One node, with all that is needed after its worker has gone on to other text.
    Text features
    const WordIds* ids  # NULL for a boundary or an invented word
    int64_t total
    int32_t cost
    # In code points, and then in bytes. Skipped white space lies between origin and start.
    uint32_t origin
    uint32_t start
    uint32_t end
    uint32_t origin_byte
    uint32_t start_byte
    uint32_t end_byte
    uint32_t node  # its number in the search, as is the next; of use only in a whole lattice
    uint32_t previous
    float alpha
    float beta
    float probability
    uint8_t status
    uint8_t category
    uint8_t is_best
    uint8_t has_own_features  # they are not in the model's memory


cdef struct Slot:
    const WordIds* word
    void* value  # an owned reference, or NULL


@cython.final
cdef class Memo:
    # What `make` returns for the features of each entry. Only the latest of each slot is kept.
    cdef object make
    cdef Slot* slots  # NULL if nothing may be kept

    cdef object get(self, const Item* item)
    cdef void expect(self, const Item* items, size_t n_items) noexcept


@cython.final
cdef class Chain:
    # The start of a sentence, some of its words, and its end.
    cdef Item* items
    cdef readonly Py_ssize_t size
    cdef str text
    cdef object runner  # keeps the model in memory
    cdef Memo rows  # the runner's
    cdef list own_features
    cdef object kept_analysis
    cdef readonly Py_ssize_t rank  # from 1 in an n-best list; else 0
    cdef public bint is_loose  # its words do not follow one another

    cdef const char* load(self, const char* data) except NULL
