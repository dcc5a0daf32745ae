# Between two stretches of a long line, drop the nodes that can no longer be on the best path.
#
# What stays are the spans that go on into the next stretch, and before them the nodes of their best
# paths. Those paths soon meet, so a long line takes little more room than its words.

from libc.stdint cimport int64_t, uint32_t
from libc.string cimport memmove, memset

from kyusu.lattice._nodes cimport Nodes
from kyusu.lattice._spans cimport Span, Spans


cdef struct Sweep:
    # The old spans and nodes, from the first that the last sweep left pending. What is kept is put
    # together behind them, where there must be room for as many again, and is then moved down.
    Nodes* nodes
    Spans* spans
    uint32_t first_span
    uint32_t n_old_spans
    uint32_t first_node
    uint32_t n_old_nodes
    uint32_t n_kept_nodes


cdef inline size_t run_sweep(Sweep* sweep, uint32_t next_junction) noexcept nogil:
    """Return the first span that is still pending: it arrives at `next_junction` or later."""
    cdef Nodes* nodes = sweep.nodes
    cdef Span* spans = sweep.spans.items
    cdef uint32_t first = sweep.first_node, end = first + sweep.n_old_nodes, node, index
    # The list of rivals has served, and has room for each node's mark and then its new number.
    cdef uint32_t* is_needed = nodes.rivals
    cdef Span span
    memset(is_needed, False, sweep.n_old_nodes * sizeof(uint32_t))
    for node in range(end - 1, first, -1):
        if is_needed[node - first] or spans[nodes.spans[node]].target >= next_junction:
            if nodes.previous[node] >= first:
                is_needed[nodes.previous[node] - first] = True
    for node in range(first, end):
        if is_needed[node - first]:
            span = spans[nodes.spans[node]]
            span.entries += node - span.first_node
            span.first_node, span.n_entries = node, 1
            keep(sweep, span)
    cdef size_t first_pending = sweep.spans.size - sweep.n_old_spans
    for index in range(sweep.first_span, sweep.first_span + sweep.n_old_spans):
        if spans[index].target >= next_junction:
            keep(sweep, spans[index])

    sweep.spans.size -= sweep.n_old_spans
    cdef size_t n_old = sweep.n_old_nodes, n_kept = sweep.n_kept_nodes
    move_down(nodes.totals + first, sizeof(int64_t), n_old, n_kept)
    move_down(nodes.rows + first, sizeof(uint32_t), n_old, n_kept)
    move_down(nodes.previous + first, sizeof(uint32_t), n_old, n_kept)
    move_down(nodes.spans + first, sizeof(uint32_t), n_old, n_kept)
    n_kept = sweep.spans.size - sweep.first_span
    move_down(spans + sweep.first_span, sizeof(Span), sweep.n_old_spans, n_kept)
    return first_pending


cdef inline void keep(Sweep* sweep, Span span) noexcept nogil:
    """Append a span and its nodes, numbered as they will be once the old ones are gone."""
    cdef Nodes* nodes = sweep.nodes
    cdef uint32_t* new_numbers = nodes.rivals
    cdef uint32_t first = sweep.first_node, old_first = span.first_node, node, place, before
    span.first_node = first + sweep.n_kept_nodes
    for node in range(old_first, old_first + span.n_entries):
        new_numbers[node - first] = first + sweep.n_kept_nodes
        place, before = first + sweep.n_old_nodes + sweep.n_kept_nodes, nodes.previous[node]
        nodes.totals[place], nodes.rows[place] = nodes.totals[node], nodes.rows[node]
        nodes.previous[place] = before if before < first else new_numbers[before - first]
        nodes.spans[place] = sweep.spans.size - sweep.n_old_spans
        sweep.n_kept_nodes += 1
    sweep.spans.items[sweep.spans.size] = span
    sweep.spans.size += 1


cdef inline void move_down(void* items, size_t size, size_t n_old, size_t n_kept) noexcept nogil:
    memmove(items, <char*>items + n_old * size, n_kept * size)
