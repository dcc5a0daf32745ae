cimport cython
from libc.math cimport fabs
from libc.stdint cimport int64_t
from libc.string cimport memcpy, strlen

from kyusu._native cimport copy_loosely, reserve
from kyusu.lexicon._fields cimport Field


cdef enum:
    # Most surfaces and fields fit in a short copy, and most rows of features in a long one.
    SHORT_COPY = 32
    LONG_COPY = 96


@cython.final
cdef class Buffer:
    # Output bytes. Python may view them only while nothing is being written.
    cdef char* data
    cdef size_t size
    cdef size_t capacity


cdef inline int put(Buffer out, const char* text, size_t n_bytes) except -1 nogil:
    cdef size_t size = out.size
    reserve(&out.data, &out.capacity, size + n_bytes + SHORT_COPY, 1)
    copy_loosely(out.data + size, text, n_bytes, SHORT_COPY)
    out.size = size + n_bytes
    return 0


cdef inline int say(Buffer out, const char* literal) except -1 nogil:
    cdef size_t size = out.size, n_bytes = strlen(literal)
    reserve(&out.data, &out.capacity, size + n_bytes + 1, 1)
    memcpy(out.data + size, literal, n_bytes)
    out.size = size + n_bytes
    return 0


cdef inline int put_byte(Buffer out, char byte) except -1 nogil:
    cdef size_t size = out.size
    reserve(&out.data, &out.capacity, size + 1, 1)
    out.data[size] = byte
    out.size = size + 1
    return 0


cdef inline int put_integer(Buffer out, int64_t value) except -1 nogil:
    cdef char digits[24]
    cdef size_t first = sizeof(digits)
    if value < 0:
        put_byte(out, c"-")
        value = -value
    while True:
        first -= 1
        digits[first] = c"0" + value % 10
        value //= 10
        if value == 0:
            return put(out, digits + first, sizeof(digits) - first)


cdef inline int put_real(Buffer out, double value) except -1 nogil:
    """Write six decimals after a full stop, whatever the locale."""
    cdef int64_t millionths = <int64_t>(min(fabs(value), 9e12) * 1e6 + 0.5)
    if value < 0:
        put_byte(out, c"-")
    put_integer(out, millionths // 1000000)
    put_integer(out, millionths % 1000000 + 1000000)
    out.data[out.size - 7] = c"."
    return 0


cdef inline int put_field(Buffer out, Field field) except -1 nogil:
    cdef size_t i = 0
    if not field.quoted:
        return put(out, field.start, field.n_bytes)
    while i < field.n_bytes:
        put_byte(out, field.start[i])
        i += 2 if field.start[i] == c'"' else 1
    return 0
