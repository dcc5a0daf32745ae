"""Convert between UTF-8 and a legacy encoding, by tables that fill as characters turn up."""

cimport cython
from libc.stdint cimport uint8_t, uint32_t
from libc.stdlib cimport calloc, free
from libc.string cimport memcpy

from kyusu._native cimport reserve

cdef enum:
    N_CODES = 0x20000  # of one or two bytes, and then those of three, which share their first
    N_CODE_POINTS = 0x200000  # that four bytes of UTF-8 can spell
    MAX_BYTES = 4


cdef struct Spelling:
    uint8_t data[MAX_BYTES]
    uint32_t n_bytes  # 0 until it is looked up


@cython.final
cdef class Transcoder:
    """For one thread at a time.

    `sizes` gives the length of a character by its first byte; the later ones are `least_trail` or
    more. `decode_one` turns such a character into UTF-8, and `encode_one` turns it back.
    """

    cdef uint8_t sizes[256]
    cdef uint8_t least_trail
    cdef object decode_one
    cdef object encode_one
    cdef Spelling* decoded  # by code
    cdef Spelling* encoded  # by code point
    cdef uint8_t* out
    cdef size_t capacity

    def __init__(self, bytes sizes not None, least_trail, decode_one, encode_one):
        self.sizes = list(sizes)
        self.least_trail, self.decode_one, self.encode_one = least_trail, decode_one, encode_one
        self.decoded = <Spelling*>calloc(N_CODES, sizeof(Spelling))
        self.encoded = <Spelling*>calloc(N_CODE_POINTS, sizeof(Spelling))
        if self.decoded == NULL or self.encoded == NULL:
            raise MemoryError()

    def __dealloc__(self):
        free(self.decoded)
        free(self.encoded)
        free(self.out)

    def to_utf8(self, const uint8_t[::1] data):
        cdef size_t n_bytes = data.shape[0], at = 0, size, i
        cdef uint32_t code
        reserve(&self.out, &self.capacity, MAX_BYTES * (n_bytes + 1), 1)
        cdef uint8_t* out = self.out
        with nogil:
            while at < n_bytes:
                code, size = data[at], self.sizes[data[at]]
                for i in range(1, size):
                    if at + i == n_bytes or data[at + i] < self.least_trail:
                        code, size = data[at], 1
                        break
                    code = (code << 8 | data[at + i]) & 0xFFFF
                code += 0x10000 * (size > 2)
                out = put(out, self.decoded + code, &data[at], size, self.decode_one)
                at += size
        return (<char*>self.out)[:out - self.out]

    def from_utf8(self, const uint8_t[::1] data):
        cdef size_t n_bytes = data.shape[0], at = 0, size, i
        cdef uint32_t code
        reserve(&self.out, &self.capacity, MAX_BYTES * (n_bytes + 1), 1)
        cdef uint8_t* out = self.out
        with nogil:
            while at < n_bytes:
                code = data[at]
                if code < 0x80:
                    out[0] = code
                    out += 1
                    at += 1
                    continue
                if code >> 4 == 0xE and at + 3 <= n_bytes:
                    size = 3
                    code = (code & 0xF) << 12 | (data[at + 1] & 0x3F) << 6 | data[at + 2] & 0x3F
                else:
                    size = min(<size_t>(4 if code >= 0xF0 else 2), n_bytes - at)
                    code &= 0x7F >> size
                    for i in range(1, size):
                        code = code << 6 | data[at + i] & 0x3F
                out = put(out, self.encoded + code, &data[at], size, self.encode_one)
                at += size
        return (<char*>self.out)[:out - self.out]


cdef inline uint8_t* put(
    uint8_t* out, Spelling* spelling, const uint8_t* character, size_t size, convert
) except NULL nogil:
    if spelling.n_bytes == 0:
        with gil:
            look_up(spelling, convert((<const char*>character)[:size]))
    memcpy(out, spelling.data, MAX_BYTES)
    return out + spelling.n_bytes


cdef int look_up(Spelling* spelling, bytes converted) except -1:
    if not 0 < len(converted) <= MAX_BYTES:
        raise ValueError(f"{converted!r} is not one character")
    memcpy(spelling.data, <const char*>converted, len(converted))
    spelling.n_bytes = len(converted)
    return 0
