cimport cython
from libc.math cimport fabs
from libc.stdint cimport int64_t, uint32_t
from libc.string cimport memcpy, strlen

from kyusu._native cimport copy_loosely, reserve
from kyusu.lexicon._fields cimport Field
from kyusu.lexicon._lexicon cimport Text


cdef enum:
    # Most surfaces and fields fit in a short copy, and most rows of features in a long one.
    SHORT_COPY = 32
    LONG_COPY = 96
    MAX_DIGITS = 10  # of a count


@cython.final
cdef class Buffer:
    # Output bytes. Python may view them only while nothing is being written.
    cdef char* data
    cdef size_t size
    cdef size_t capacity


# A writer's busiest loop takes `room_in` once, goes on with `copy_` calls, each of which returns
# where the next starts, and ends with `stop_at`.

cdef inline char* room_in(Buffer out, size_t n_bytes) except NULL nogil:
    reserve(&out.data, &out.capacity, out.size + n_bytes + LONG_COPY, 1)
    return out.data + out.size


cdef inline void stop_at(Buffer out, const char* end) noexcept nogil:
    out.size = end - out.data


cdef inline char* copy_text(char* to, Text text) noexcept nogil:
    copy_loosely(to, text.start, text.n_bytes, SHORT_COPY)
    return to + text.n_bytes


cdef inline char* copy_long_text(char* to, Text text) noexcept nogil:
    copy_loosely(to, text.start, text.n_bytes, LONG_COPY)
    return to + text.n_bytes


cdef inline char* copy_literal(char* to, const char* literal) noexcept nogil:
    memcpy(to, literal, strlen(literal))
    return to + strlen(literal)


cdef inline char* copy_count(char* to, uint32_t count) noexcept nogil:
    cdef size_t n_digits = 1 + (count >= 10), i
    cdef uint32_t rest = count // 100
    if rest == 0:  # One digit or two, with no branch between them.
        to[0] = c"0" + count // 10
        to[n_digits - 1] = c"0" + count % 10
        return to + n_digits
    while rest:
        n_digits, rest = n_digits + 1, rest // 10
    for i in range(n_digits, 0, -1):
        to[i - 1], count = c"0" + count % 10, count // 10
    return to + n_digits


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
