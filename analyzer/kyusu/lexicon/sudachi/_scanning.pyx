"""The loops over a system.dic's bytes. What is out of range raises ValueError."""

cimport cython
from cpython.unicode cimport PyUnicode_DecodeUTF8, PyUnicode_DecodeUTF16
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t

from array import array

cdef enum:
    MAX_KEY_BYTES = 65536
    # The parts of a cell of the trie.
    LABEL = 0xFF
    HAS_VALUE = 1 << 8
    FAR = 1 << 9  # its offset counts in blocks of 256 cells
    OFFSET_SHIFT = 10
    VALUE_SHIFT = 31  # this bit is set in a cell that holds a value below it

    MORE = 0x80  # in a byte of a number, says that another follows


@cython.final
cdef class Cursor:
    """Reads little-endian values from `position` on."""

    cdef const uint8_t[::1] data
    cdef public size_t position

    def __init__(self, const uint8_t[::1] data, size_t position=0):
        self.data, self.position = data, position

    cdef const uint8_t* take(self, size_t n_bytes) except NULL:
        cdef size_t size = self.data.shape[0]
        if self.position > size or n_bytes > size - self.position:
            raise ValueError("it ends too soon, or points past its end")
        self.position += n_bytes
        return &self.data[self.position - n_bytes] if n_bytes else <const uint8_t*>b""

    def block(self, size_t n_bytes):
        self.take(n_bytes)
        return memoryview(self.data)[self.position - n_bytes:self.position]

    cpdef uint64_t number(self, size_t n_bytes) except? 0xFFFF:
        cdef const uint8_t* at = self.take(n_bytes)
        cdef uint64_t value = 0
        cdef size_t i
        for i in range(n_bytes, 0, -1):
            value = value << 8 | at[i - 1]
        return value

    cpdef uint64_t varint(self) except? 0xFFFF:
        """Seven bits to a byte, the lowest first."""
        cdef uint64_t value = 0, byte
        cdef int shift
        for shift in range(0, 64, 7):
            byte = self.take(1)[0]
            value |= (byte & ~MORE) << shift
            if byte < MORE:
                return value
        raise ValueError("a number has no end")

    cpdef uint32_t length(self) except? 0xFFFF:
        """One byte, or two with the higher first."""
        cdef uint32_t first = self.take(1)[0]
        return first if first < MORE else (first & ~MORE) << 8 | self.take(1)[0]

    def utf8(self):
        cdef size_t n_bytes = self.varint()
        return PyUnicode_DecodeUTF8(<const char*>self.take(n_bytes), n_bytes, NULL)

    cpdef str utf16(self, uint32_t n_units):
        cdef int little_endian = -1
        cdef size_t n_bytes = 2 * <size_t>n_units
        return PyUnicode_DecodeUTF16(<const char*>self.take(n_bytes), n_bytes, NULL, &little_endian)

    def utf16_at(self, size_t unit, uint32_t n_units):
        self.position = 2 * unit
        return self.utf16(n_units)

    def string(self):
        return self.utf16(self.length())

    def numbers(self, uint8_t n_numbers):
        """Each of four bytes."""
        return tuple([self.number(4) for _ in range(n_numbers)]) if n_numbers else ()

    def sums(self):
        """A count, and then each number as its distance from the one before."""
        cdef uint64_t total = 0, _
        cdef list found = []
        for _ in range(self.varint()):
            total += self.varint()
            found.append(total)
        return found


cdef inline uint32_t offset_of(uint32_t cell) noexcept:
    return cell >> OFFSET_SHIFT << (8 if cell & FAR else 0)


def read_keys(const uint32_t[::1] cells):
    """Return the (key, value) pairs of a double array whose children are found by XOR.

    A node's base is its index XOR its offset, and its child by a byte stands at the base XOR that
    byte. Each base has one owner, so a key is read backwards from its last node.
    """
    cdef int64_t n_cells = cells.shape[0], i, base, node, start
    cdef int32_t[::1] owners = array("i", [-1]) * (n_cells + 1)
    cdef uint8_t[::1] key = bytearray(MAX_KEY_BYTES + 1)
    cdef list pairs = []
    cdef int64_t n_bytes_left = MAX_KEY_BYTES + 64 * n_cells  # which bounds a damaged trie's keys
    for i in range(n_cells):
        base = i ^ offset_of(cells[i])
        # An unused cell looks like a node with an offset of 0.
        if not cells[i] >> VALUE_SHIFT and base < n_cells and (base != i or owners[base] < 0):
            owners[base] = i
    for i in range(1, n_cells):
        if cells[i] >> VALUE_SHIFT or not cells[i] & HAS_VALUE:
            continue
        node, start = i, MAX_KEY_BYTES
        while node > 0 and start > 0:
            start -= 1
            key[start] = cells[node] & LABEL
            node = owners[min(node ^ key[start], n_cells)]
        base = i ^ offset_of(cells[i])
        n_bytes_left -= MAX_KEY_BYTES - start
        if node != 0 or base >= n_cells or n_bytes_left < 0:
            raise ValueError("a word has no path from the root of its trie")
        text = PyUnicode_DecodeUTF8(<char*>&key[start], MAX_KEY_BYTES - start, NULL)
        pairs.append((text, cells[base] & ~(1u << VALUE_SHIFT)))
    return pairs
