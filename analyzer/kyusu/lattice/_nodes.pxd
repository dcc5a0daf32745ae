# The nodes of a search, and the loops of _connect.h that fill them in.

from libc.stdint cimport int16_t, int64_t, uint32_t

from kyusu.lattice._spans cimport Span


cdef extern from "kyusu/lattice/_connect.h" nogil:
    ctypedef struct Arrivals "kyusu_arrivals":
        # The range of `rivals` that lists the nodes which arrive at one junction.
        uint32_t first
        uint32_t end
        # While it is being filled: where the span last listed is from, and the first from there.
        uint32_t origin
        uint32_t origin_first

    ctypedef struct Nodes "kyusu_nodes":
        # By node. Node 0 is the start of the sentence, and a node follows all its rivals.
        int64_t* totals  # of the best path from the start, this node included
        uint32_t* rows  # where the matrix has the costs of the state after it
        uint32_t* previous  # on that best path
        uint32_t* spans  # the one that it is of
        Arrivals* arrivals  # by junction; see `slot_of`
        uint32_t* rivals
        uint32_t first_junction
        uint32_t shift  # 1 if the model has no use for open junctions, which then take no room

    ctypedef size_t (*Connector "kyusu_connector")(
        const Nodes* nodes,
        const int16_t* costs,
        size_t n_left_ids,
        const Span* spans,
        size_t first,
        size_t end,
    ) noexcept nogil

    Connector connector_for "kyusu_connector_for"(int level)
    void count_up "kyusu_count_up"(uint32_t* to, uint32_t first, size_t n)


cdef inline uint32_t slot_of(const Nodes* nodes, uint32_t junction) noexcept nogil:
    return junction - nodes.first_junction >> nodes.shift
