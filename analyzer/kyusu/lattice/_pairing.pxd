# Nodes as the table of word bigrams sees them.

from libc.stdint cimport int64_t, uint32_t, uint64_t

from kyusu.lattice._line cimport Line
from kyusu.lattice._pairs cimport word_key
from kyusu.lattice._spans cimport Span, position_of
from kyusu.lattice._spelling cimport spelling_cost
from kyusu.lattice._tables cimport table_of
from kyusu.lexicon._lexicon cimport Table
from kyusu.text._hashing cimport hash_chars


cdef struct Paired:
    uint64_t key
    int64_t emission  # the node's cost, less what the character model adds


cdef inline void pair_nodes(Line line, const Span* span, Paired* by_node) noexcept nogil:
    cdef const Table* table = table_of(line.tables, span.entries)
    cdef uint32_t n_chars = position_of(span.target) - span.start, i
    cdef uint64_t surface = hash_chars(line.sentence.chars + span.start, n_chars)
    cdef uint64_t key = word_key(0, 0)  # that of the sentence boundary
    cdef int64_t extra = span.extra - spelling_in(line, span, table)
    for i in range(span.n_entries):
        if table != NULL:
            key = word_key(surface, table.ids[span.entries[i].word].pos)
        by_node[span.first_node + i] = Paired(key, span.entries[i].cost + extra)


cdef inline int64_t spelling_in(Line line, const Span* span, const Table* table) noexcept nogil:
    """Return the part of a span's extra cost that `Line.char_costs` calls spelling."""
    if line.char_costs == NULL or table == NULL or table == line.tables.user_table:
        return 0
    if line.tables.poc is not None and table == &line.tables.poc.table:
        return line.char_costs[span.start].spelling[span.entries - table.entries]
    return spelling_cost(line.char_costs, span.start, position_of(span.target))
