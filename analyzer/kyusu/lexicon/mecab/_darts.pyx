"""List the keys of the byte-wise double array in MeCab's compiled dictionaries."""

from libc.stdint cimport int32_t, int64_t, uint8_t

from array import array

cdef enum:
    MAX_KEY_BYTES = 65536


def read_keys(const int32_t[:, ::1] cells):
    """Return (key, value) pairs from rows of (base, check). Raise ValueError if they are no trie.

    A cell's check is the base of its parent, so each key is read backwards from its last cell.
    """
    cdef int64_t n_cells = cells.shape[0], i, base, cell, start
    cdef int32_t[::1] owners = array("i", [-1]) * (n_cells + 1)
    cdef uint8_t[::1] key = bytearray(MAX_KEY_BYTES + 1)
    cdef list pairs = []
    for i in range(n_cells):
        if 0 < cells[i, 0] < n_cells:
            owners[cells[i, 0]] = i
    for i in range(1, n_cells):
        if cells[i, 0] >= 0 or cells[i, 1] != i:
            continue
        cell, start = owners[i], MAX_KEY_BYTES
        while cell != 0:
            base = cells[cell, 1] if cell > 0 else -1
            if start == 0 or not 0 <= base < cell <= base + 256:
                raise ValueError("a word has no path from the root")
            start -= 1
            key[start] = cell - base - 1
            cell = owners[base]
        pairs.append(((<char*>&key[start])[:MAX_KEY_BYTES - start], -(cells[i, 0] + 1)))
    return pairs
