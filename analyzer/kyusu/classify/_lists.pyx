"""What a corpus has shown for a word or an ending, such as the FEATS that it can have."""

cimport cython
from libc.stdint cimport uint32_t, uint64_t
from libc.stdlib cimport free

from kyusu._native cimport resize
from kyusu.lexicon._lexicon cimport Pool, address_of, is_sound_pool


@cython.final
cdef class Lists:
    def __init__(self, file, str name, size_t limit):
        """Every item must be below `limit`."""
        keys = file.array(f"{name}.keys", "Q")
        self.file = file
        self.keys = <const uint64_t*>address_of(keys)
        self.starts = load_starts(file, f"{name}.starts", len(keys))
        self.items = load_items(file, f"{name}.items", self.starts[len(keys)], limit)
        # Hashes spread evenly, so a bucket has one or two keys.
        self.shift = 64 - max(len(keys).bit_length() - 1, 1)
        cdef size_t n_buckets = <size_t>1 << 64 - self.shift, n_keys = len(keys), first = 0, bucket
        resize(&self.buckets, (n_buckets + 1) * sizeof(uint32_t))
        for bucket in range(n_buckets + 1):
            while first < n_keys and self.keys[first] >> self.shift < bucket:
                first += 1
            self.buckets[bucket] = first

    def __dealloc__(self):
        free(self.buckets)

    cdef Items find(self, uint64_t key) noexcept nogil:
        """Return no items for a key that is not there."""
        cdef const uint32_t* bucket = self.buckets + (key >> self.shift)
        cdef size_t i
        for i in range(bucket[0], bucket[1]):
            if self.keys[i] == key:
                return Items(self.items + self.starts[i], self.starts[i + 1] - self.starts[i])
        return Items(NULL, 0)


cdef const uint32_t* load_starts(object file, str name, size_t n_lists) except NULL:
    """Return where each of some lists starts, and where the last ends."""
    cdef const uint32_t* starts = <const uint32_t*>address_of(file.array(name, "I", n_lists + 1))
    if not is_sound_pool(Pool(starts, NULL), n_lists):
        raise file.damaged(f"{name!r} is out of order")
    return starts


cdef const uint32_t* load_items(object file, str name, size_t n_items, size_t limit) except NULL:
    cdef const uint32_t* items = <const uint32_t*>address_of(file.array(name, "I", n_items))
    cdef size_t i
    for i in range(n_items):
        if items[i] >= limit:
            raise file.damaged(f"{name!r} has a number out of range")
    return items
