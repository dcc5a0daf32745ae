"""Build a double array (Aoe 1989) that is walked by character, not by byte."""

from cpython.unicode cimport PyUnicode_DATA, PyUnicode_KIND, PyUnicode_READ
from libc.stdint cimport uint16_t, uint32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memset

from kyusu._native cimport NONE, lowest_bit, reserve, resize
from kyusu.lexicon._lexicon cimport Cell

from array import array

cdef enum:
    N_SIZE_CLASSES = 64


cdef struct Branch:
    # A cell whose children are still to place, and the surfaces that pass through it.
    uint32_t cell
    uint32_t depth
    uint32_t first
    uint32_t end


cdef class Builder:
    cdef Cell* cells
    cdef uint64_t* used  # a bit for each cell
    cdef size_t capacity
    cdef Branch* queue
    cdef size_t queue_capacity
    # Where the last family of about each size found room. Starting there keeps the build linear.
    cdef size_t cursors[N_SIZE_CLASSES]

    def __dealloc__(self):
        free(self.cells)
        free(self.used)
        free(self.queue)

    cdef int grow(self, size_t n_cells) except -1:
        if n_cells <= self.capacity:
            return 0
        n_cells = (2 * n_cells + 63) // 64 * 64
        resize(&self.cells, n_cells * sizeof(Cell))
        resize(&self.used, n_cells // 8)
        memset(self.used + self.capacity // 64, 0, (n_cells - self.capacity) // 8)
        cdef size_t i
        for i in range(self.capacity, n_cells):
            self.cells[i] = Cell(0, NONE, 0, 0, 0)
        self.capacity = n_cells
        return 0

    cdef size_t place(self, const uint32_t* codes, size_t n_codes, size_t last_code) except 0:
        """Return a base at which every code falls on a free cell, trying 64 bases at a time."""
        cdef size_t size_class = n_codes if n_codes < 16 else min(15 + n_codes // 16, 63)
        cdef size_t slot = self.cursors[size_class], base, i, at
        cdef uint64_t blocked
        base = slot - codes[0] if slot > codes[0] else 1
        while True:
            self.grow(base + last_code + 192)
            blocked = 0
            for i in range(n_codes):
                at = base + codes[i]
                blocked |= self.used[at // 64] >> at % 64
                blocked |= self.used[at // 64 + 1] << 1 << (63 - at % 64)
                if ~blocked == 0:
                    break
            if ~blocked != 0:
                base += lowest_bit(~blocked)
                # A high code lands far ahead whatever the cursor says, and must not drag it along.
                if slot > codes[0] or base > 64:
                    self.cursors[size_class] = base + codes[0]
                return base
            base += 64


def build_trie(
    list surfaces,
    const uint32_t[::1] codes,
    const uint32_t[::1] firsts,
    const uint16_t[::1] n_live,
    const uint16_t[::1] n_entries,
):
    """Return the cells for sorted, distinct, non-empty `surfaces`, given each one's entries."""
    cdef uint32_t last_code = max(codes), n_children, i, child, code
    cdef uint32_t[::1] child_codes = array("I", [0]) * (last_code + 1)
    cdef size_t head = 0, tail = 1, base, highest_base = 0
    cdef Branch branch
    cdef Cell* cell
    cdef Builder builder = Builder()
    builder.grow(last_code + 1)
    reserve(&builder.queue, &builder.queue_capacity, 1, sizeof(Branch))
    builder.queue[0] = Branch(0, 0, 0, len(surfaces))
    # Breadth first, so that the cells of short words, which are read most, lie together.
    while head < tail:
        branch = builder.queue[head]
        head += 1
        if branch.first < branch.end and len(<str>surfaces[branch.first]) == branch.depth:
            cell = builder.cells + branch.cell
            cell.first = firsts[branch.first]
            cell.n_live = n_live[branch.first]
            cell.n_entries = n_entries[branch.first]
            branch.first += 1
        n_children = 0
        for i in range(branch.first, branch.end):
            surface = surfaces[i]
            code = codes[
                PyUnicode_READ(PyUnicode_KIND(surface), PyUnicode_DATA(surface), branch.depth)
            ]
            if n_children == 0 or code != child_codes[n_children - 1]:
                child_codes[n_children] = code
                n_children += 1
                reserve(&builder.queue, &builder.queue_capacity, tail + n_children, sizeof(Branch))
                builder.queue[tail + n_children - 1] = Branch(0, branch.depth + 1, i, i)
            builder.queue[tail + n_children - 1].end += 1
        if n_children == 0:
            continue
        base = builder.place(&child_codes[0], n_children, last_code) if branch.depth else 0
        highest_base = max(highest_base, base)
        builder.cells[branch.cell].base = base
        for i in range(n_children):
            child = base + child_codes[i]
            builder.cells[child].parent = branch.cell
            builder.used[child // 64] |= <uint64_t>1 << child % 64
            builder.queue[tail + i].cell = child
        tail += n_children
    return (<char*>builder.cells)[:(highest_base + last_code + 1) * sizeof(Cell)]
