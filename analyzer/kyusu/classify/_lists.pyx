"""What a corpus has shown for a word or an ending, such as the FEATS that it can have."""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from kyusu.lexicon._lexicon cimport Pool, address_of, is_sound_pool


@cython.final
cdef class Lists:
    def __init__(self, file, str name, size_t limit):
        """Every item must be below `limit`."""
        keys = file.array(f"{name}.keys", "Q")
        self.file = file
        self.n_keys = len(keys)
        self.keys = <const uint64_t*>address_of(keys)
        self.starts = load_starts(file, f"{name}.starts", self.n_keys)
        self.items = load_items(file, f"{name}.items", self.starts[self.n_keys], limit)

    cdef Items find(self, uint64_t key) noexcept nogil:
        """Return no items for a key that is not there."""
        cdef size_t first = 0, n_left = self.n_keys, half
        while n_left > 1:
            half = n_left // 2
            first += half * (self.keys[first + half] <= key)
            n_left -= half
        if n_left == 0 or self.keys[first] != key:
            return Items(NULL, 0)
        return Items(self.items + self.starts[first], self.starts[first + 1] - self.starts[first])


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
