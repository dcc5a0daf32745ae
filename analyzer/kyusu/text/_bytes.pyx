"""Scans of whole blocks of input. They have no branches, so the compiler vectorizes them."""

from libc.stdint cimport uint8_t
from libc.string cimport memcpy

cdef enum:
    MAX_TRAILS = 3  # bytes that follow a character's first
    MAX_COUNT = 240  # a multiple of the vector width that a byte can count to


cdef inline uint8_t find_faults(const uint8_t* text, size_t n_bytes) noexcept nogil:
    """Check each byte but the first three against the three before it."""
    cdef uint8_t faults = 0, byte, last, is_wanted
    cdef size_t i
    for i in range(MAX_TRAILS, n_bytes):
        byte, last = text[i], text[i - 1]
        is_wanted = (last >= 0xC0) | (text[i - 2] >= 0xE0) | (text[i - 3] >= 0xF0)
        faults |= is_wanted ^ (byte & 0xC0 == 0x80)
        # Overlong forms, surrogates, and code points past the last.
        faults |= (byte & 0xFE == 0xC0) | (byte > 0xF4)
        faults |= (last == 0xE0) & (byte < 0xA0) | (last == 0xED) & (byte > 0x9F)
        faults |= (last == 0xF0) & (byte < 0x90) | (last == 0xF4) & (byte > 0x8F)
    return faults


def is_utf8(bytes data not None):
    cdef const uint8_t* text = data
    cdef size_t n_bytes = len(data), n_edge = min(n_bytes, <size_t>MAX_TRAILS)
    # Each end is checked in a copy, between NULs.
    cdef uint8_t[6] head = [0, 0, 0, 0, 0, 0]
    cdef uint8_t[4] tail = [0, 0, 0, 0]
    memcpy(head + MAX_TRAILS, text, n_edge)
    memcpy(tail + MAX_TRAILS - n_edge, text + n_bytes - n_edge, n_edge)
    return not (
        find_faults(head, MAX_TRAILS + n_edge)
        | find_faults(text, n_bytes)
        | find_faults(tail, MAX_TRAILS + 1)
    )


def has_bom(bytes data not None):
    cdef const uint8_t* text = data
    cdef size_t i
    cdef uint8_t found = 0
    for i in range(2, <size_t>len(data)):
        found |= (text[i - 2] == 0xEF) & (text[i - 1] == 0xBB) & (text[i] == 0xBF)
    return found != 0


def count_lines(bytes data not None):
    cdef const uint8_t* text = data
    cdef size_t n_bytes = len(data), n_lines = 0, start = 0, i
    cdef uint8_t count
    while start < n_bytes:
        count = 0
        for i in range(start, min(start + MAX_COUNT, n_bytes)):
            count += text[i] == c"\n"
        n_lines += count
        start += MAX_COUNT
    return n_lines
