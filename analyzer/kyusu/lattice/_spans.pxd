# What the candidate layer hands to the search.
#
# A span leads from one junction to a later one. Each position of a line has two junctions: an open
# one, where only the characters of a spelled-out word meet, and after it a closed one, where words
# do.

from libc.stdint cimport int32_t, uint16_t, uint32_t
from libc.string cimport memcpy

from kyusu._native cimport reserve
from kyusu.lexicon._lexicon cimport Entry


cdef extern from "kyusu/lattice/_connect.h" nogil:
    const uint16_t OWN_STATE "KYUSU_OWN_STATE"

    ctypedef struct Span "kyusu_span":
        const Entry* entries  # each makes a node
        uint32_t source  # junctions
        uint32_t target
        uint32_t start  # the position of its first unit, past any white space at the source
        int32_t extra  # what each entry costs on top of its own cost
        uint32_t first_node  # set by the search
        uint16_t n_entries  # at least 1
        uint16_t state  # OWN_STATE: each entry leads to its right id. Else see _states.pyx.


cdef struct Spans:
    Span* items
    size_t size
    size_t capacity


cdef inline uint32_t open_at(uint32_t position) noexcept nogil:
    return 2 * position


cdef inline uint32_t closed_at(uint32_t position) noexcept nogil:
    return 2 * position + 1


cdef inline uint32_t position_of(uint32_t junction) noexcept nogil:
    return junction // 2


cdef inline bint is_open(uint32_t junction) noexcept nogil:
    return junction % 2 == 0


cdef inline Span word_span(
    const Entry* entries, uint32_t n_entries, uint32_t origin, uint32_t start, uint32_t end
) noexcept nogil:
    return Span(entries, closed_at(origin), closed_at(end), start, 0, 0, n_entries, OWN_STATE)


cdef inline void copy_span(Span* to, const Span* span) noexcept nogil:
    """An assignment would go field by field. The two may be the same."""
    cdef Span copy
    memcpy(&copy, span, sizeof(Span))
    memcpy(to, &copy, sizeof(Span))


cdef inline Span* room_for(Spans* spans, size_t n_more) except NULL nogil:
    """Return where the next span goes. The caller adds to `size`."""
    reserve(&spans.items, &spans.capacity, spans.size + n_more + 1, sizeof(Span))
    return spans.items + spans.size


cdef inline int append(Spans* spans, Span span) except -1 nogil:
    room_for(spans, 1)[0] = span
    spans.size += 1
    return 0
