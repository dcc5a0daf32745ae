# Code points from UTF-8 and back, for the words that stages spell themselves.

from libc.stdint cimport uint8_t, uint32_t


cdef enum:
    MAX_CHAR_BYTES = 4


cdef inline uint32_t decode(
    const char* text, size_t n_bytes, uint32_t* chars, uint32_t most
) noexcept nogil:
    """Write up to `most` code points, and count them."""
    cdef uint32_t n_chars = 0
    cdef uint8_t byte
    cdef size_t i
    for i in range(n_bytes):
        byte = text[i]
        if byte & 0xC0 == 0x80 and n_chars:
            chars[n_chars - 1] = chars[n_chars - 1] << 6 | byte & 0x3F
        elif n_chars == most:
            break
        else:
            chars[n_chars] = byte & (
                0x7F if byte < 0x80 else 0x1F if byte < 0xE0 else 0x0F if byte < 0xF0 else 0x07
            )
            n_chars += 1
    return n_chars


cdef inline uint32_t encode(const uint32_t* chars, size_t n_chars, char* text) noexcept nogil:
    """Write at most MAX_CHAR_BYTES for each code point, and count the bytes."""
    cdef uint32_t n_bytes = 0, code, n_more, k
    cdef size_t i
    for i in range(n_chars):
        code = chars[i]
        n_more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000)
        text[n_bytes] = <char>((0xFF80 >> n_more if n_more else 0) | code >> 6 * n_more)
        for k in range(1, n_more + 1):
            text[n_bytes + k] = <char>(0x80 | code >> 6 * (n_more - k) & 0x3F)
        n_bytes += n_more + 1
    return n_bytes
