cimport cython
from libc.stdint cimport uint16_t, uint32_t

from kyusu.lattice._tables cimport N_CATEGORY_SLOTS, N_PRICED_LENGTHS


# The kinds of arcs. A category is that of the first character.
cdef enum:
    KNOWN_KIND = 0
    UNKNOWN_KINDS = 1  # by category, then length
    SPELLED_KINDS = UNKNOWN_KINDS + N_CATEGORY_SLOTS * N_PRICED_LENGTHS  # by category
    N_KINDS = SPELLED_KINDS + N_CATEGORY_SLOTS


cdef struct Arc:
    # A span of the candidate layer. Its nodes follow those of the arc before.
    uint32_t source  # junctions, as in lattice/_spans.pxd
    uint32_t target
    float extra  # the span's own cost
    uint16_t n_nodes
    uint16_t kind


cdef struct Graph:
    # Arcs are in order of their source. The last is the end of the sentence, with row 0.
    size_t first_arc
    size_t end_arc
    size_t first_node


@cython.final
cdef class Graphs:
    cdef Graph* graphs
    cdef Arc* arcs
    cdef uint32_t* nodes  # see `row_of` and `is_gold`
    cdef size_t n_graphs, n_arcs, n_nodes
    cdef size_t graph_capacity, arc_capacity, node_capacity
    cdef uint32_t n_junctions  # of the longest
    cdef uint32_t n_rows  # one past the highest


cdef inline uint32_t row_of(uint32_t node) noexcept nogil:
    """Return the node's place in the learner's table of words."""
    return node // 2


cdef inline bint is_gold(uint32_t node) noexcept nogil:
    """Tell whether the node is on a path that fits the annotation as well as any."""
    return node % 2
