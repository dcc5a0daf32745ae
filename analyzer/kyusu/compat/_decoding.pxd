# Make a str of a writer's output.
#
# Features switch between ASCII and Japanese every few bytes, and Python's decoder mispredicts a
# branch at most switches. The loops here have no branches, and the compiler vectorizes most.

from cpython.unicode cimport PyUnicode_DATA, PyUnicode_DecodeUTF8, PyUnicode_New
from libc.stdint cimport uint8_t, uint16_t
from libc.string cimport memcpy, memset

cdef enum:
    BLOCK = 224  # bytes; a count of them fits in one byte
    # The first bytes of U+0100 and of U+10000. A str has two bytes a character if its highest
    # character lies between them.
    FIRST_WIDE = 0xC4
    FIRST_TOO_WIDE = 0xF0


cdef inline str decode(const uint8_t* data, size_t n_bytes):
    cdef size_t n_chars = 0, done = 0, size
    cdef uint8_t highest = 0
    while done < n_bytes:
        size = min(n_bytes - done, <size_t>BLOCK)
        n_chars += count_chars(data + done, size, &highest)
        done += size
    if not FIRST_WIDE <= highest < FIRST_TOO_WIDE:
        return PyUnicode_DecodeUTF8(<const char*>data, n_bytes, "surrogateescape")
    cdef str text = PyUnicode_New(n_chars, 0xFFFF)
    cdef uint16_t* to = <uint16_t*>PyUnicode_DATA(text)
    done = 0
    while done < n_bytes:
        to = decode_block(data + done, n_bytes - done, to)
        done += BLOCK
    to[0] = 0
    return text


cdef inline uint8_t starts_char(uint8_t byte) noexcept:
    return byte & 0xC0 != 0x80


cdef inline uint8_t count_chars(const uint8_t* data, size_t n_bytes, uint8_t* highest) noexcept:
    cdef uint8_t n_chars = 0, top = highest[0]
    cdef size_t i
    for i in range(n_bytes):
        n_chars += starts_char(data[i])
        top = max(top, data[i])
    highest[0] = top
    return n_chars


cdef inline uint16_t* decode_block(const uint8_t* data, size_t n_left, uint16_t* to) noexcept:
    """Write the characters that start in one block, and return their end. That is overwritten."""
    cdef uint8_t block[BLOCK + 2]
    cdef uint8_t steps[BLOCK]
    cdef uint16_t codes[BLOCK]
    cdef uint16_t first, two, three
    cdef size_t i
    if n_left < BLOCK + 2:
        memset(block, 0, BLOCK + 2)
        data = <const uint8_t*>memcpy(block, data, n_left)
    # Every byte is decoded as if it started a character, and then the wrong ones are dropped.
    for i in range(BLOCK):
        first = data[i]
        two = (first & 0x1F) << 6 | data[i + 1] & 0x3F
        three = two << 6 | data[i + 2] & 0x3F
        two = two if first < 0xE0 else three
        codes[i] = first if first < 0x80 else two
        steps[i] = starts_char(data[i])
    for i in range(min(n_left, <size_t>BLOCK)):
        to[0] = codes[i]
        to += steps[i]
    return to
