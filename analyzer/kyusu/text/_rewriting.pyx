"""Respell a line for look-up by a model's own rules, as Sudachi's dictionaries need.

Each unit keeps an offset into the text. What is dropped falls to the unit before it. Where one
character becomes several units, the first has all of it and the others are empty.
"""

cimport cython
from libc.stdint cimport UINT8_MAX, UINT16_MAX, uint32_t, uint64_t
from libc.stdlib cimport calloc, free

from kyusu._native cimport NONE, resize

cdef enum:
    # The roles of a character.
    ENDS_PAIR = 1
    LONG_MARK = 2
    TAKES_READING = 4
    IN_READING = 8
    OPENS_READING = 16

    CODE_BITS = 21


@cython.final
cdef class Rewriter:
    """See `Settings.rewriting` for the rules. Unsound ones raise ValueError or the like."""

    def __init__(self, dict rules not None):
        cdef dict replacements = rules["replacements"]
        cdef str brackets = rules["brackets"], long_marks = rules["long_marks"]
        self.opening, self.closing = map(ord, brackets)
        self.long_mark, self.longest_reading = ord(long_marks[0]), rules["longest_reading"]
        named = "".join([*replacements, brackets, long_marks, rules["kanji"], rules["kana"]])
        self.last_code_point = ord(max(named)) + 1
        self.rules = <Rule*>calloc(self.last_code_point + 1, sizeof(Rule))
        if self.rules == NULL:
            raise MemoryError()
        load_replacements(self, replacements)
        give_role(self, rules["kanji"], TAKES_READING)
        give_role(self, rules["kana"], IN_READING)
        give_role(self, "".join([2 * mark for mark in long_marks]), LONG_MARK)
        self.rules[self.opening].roles |= OPENS_READING

    def __dealloc__(self):
        free(self.rules)
        free(self.pool)
        free(self.pairs)

    cdef size_t room_for(self, const uint32_t* chars, size_t n_chars) noexcept nogil:
        cdef size_t n_units = 0, i
        for i in range(n_chars):
            n_units += max(rule_of(self, chars[i]).length, 1)
        return n_units

    cdef bint apply(self, Units* units) noexcept nogil:
        """Return False if unit i is still code point i. The arrays must have `room_for` them."""
        cdef size_t n_chars = units.size, i
        for i in range(n_chars + 1):
            units.char_at[i] = i
        if roles_in(self, units) & ENDS_PAIR:
            join_pairs(self, units)
        cdef size_t n_paired = units.size
        replace(self, units, self.room_for(units.chars, n_paired))
        cdef size_t n_replaced = units.size
        cdef int roles = roles_in(self, units)
        if roles & LONG_MARK:
            shorten_long_marks(self, units)
        if roles & OPENS_READING:
            drop_readings(self, units)
        return not n_chars == n_paired == n_replaced == units.size


cdef int load_replacements(Rewriter self, dict replacements) except -1:
    cdef size_t n_pooled = 0
    cdef str given, wanted
    cdef Py_UCS4 character
    pairs = []
    resize(&self.pool, sum(map(len, replacements.values())) * sizeof(uint32_t))
    for given, wanted in replacements.items():
        if len(given) == 2:
            pairs.append(pair_key(ord(given[0]), ord(given[1])) | ord(wanted))
            self.rules[ord(given[1])].roles |= ENDS_PAIR
            continue
        if n_pooled > UINT16_MAX or len(wanted) > UINT8_MAX:
            raise ValueError("the replacements are too long")
        self.rules[ord(given)].first, self.rules[ord(given)].length = n_pooled, len(wanted)
        for character in wanted:
            self.pool[n_pooled] = character
            n_pooled += 1
    resize(&self.pairs, len(pairs) * sizeof(uint64_t))
    for pair in sorted(pairs):
        self.pairs[self.n_pairs] = pair
        self.n_pairs += 1
    return 0


cdef int give_role(Rewriter self, str ranges, int role) except -1:
    cdef uint32_t first, last, code
    for first, last in zip(map(ord, ranges[::2]), map(ord, ranges[1::2])):
        for code in range(first, last + 1):
            self.rules[code].roles |= role
    return 0


cdef inline Rule rule_of(Rewriter self, uint32_t code) noexcept nogil:
    return self.rules[min(code, self.last_code_point)]


cdef inline int roles_in(Rewriter self, const Units* units) noexcept nogil:
    cdef int roles = 0
    cdef size_t i
    for i in range(units.size):
        roles |= rule_of(self, units.chars[i]).roles
    return roles


cdef inline void move_offsets(Units* units, size_t to, size_t source) noexcept nogil:
    units.byte_at[to], units.char_at[to] = units.byte_at[source], units.char_at[source]


cdef inline void keep(Units* units, size_t* n_kept, size_t unit, uint32_t code) noexcept nogil:
    move_offsets(units, n_kept[0], unit)
    units.chars[n_kept[0]] = code
    n_kept[0] += 1


cdef inline void cut_to(Units* units, size_t size) noexcept nogil:
    move_offsets(units, size, units.size)
    units.size = size


cdef inline uint64_t pair_key(uint64_t first, uint64_t second) noexcept nogil:
    return (first << CODE_BITS | second) << CODE_BITS


cdef uint32_t paired(Rewriter self, uint32_t first, uint32_t second) noexcept nogil:
    cdef uint64_t key = pair_key(first, second)
    cdef size_t i
    for i in range(self.n_pairs if rule_of(self, second).roles & ENDS_PAIR else 0):
        if self.pairs[i] - key < 1 << CODE_BITS:
            return self.pairs[i] - key
    return NONE


cdef void join_pairs(Rewriter self, Units* units) noexcept nogil:
    cdef size_t n_kept = 0, i = 0
    cdef uint32_t whole
    while i < units.size:
        whole = paired(self, units.chars[i], units.chars[i + 1]) if i + 1 < units.size else NONE
        keep(units, &n_kept, i, units.chars[i] if whole == NONE else whole)
        i += 1 + (whole != NONE)
    cut_to(units, n_kept)


cdef void replace(Rewriter self, Units* units, size_t n_replaced) noexcept nogil:
    """From the end back, so that no unit is overwritten before it is read."""
    cdef size_t to = n_replaced, i, k
    cdef uint32_t code
    cdef Rule rule
    move_offsets(units, to, units.size)
    for i in range(units.size, 0, -1):
        code = units.chars[i - 1]
        rule = rule_of(self, code)
        for k in range(rule.length, 1, -1):
            to -= 1
            move_offsets(units, to, to + 1)
            units.chars[to] = self.pool[rule.first + k - 1]
        to -= 1
        move_offsets(units, to, i - 1)
        units.chars[to] = self.pool[rule.first] if rule.length else code
    units.size = n_replaced


cdef void shorten_long_marks(Rewriter self, Units* units) noexcept nogil:
    cdef size_t n_kept = 0, start = 0, end
    while start < units.size:
        end = end_of_role(self, units, start, units.size, LONG_MARK)
        keep(units, &n_kept, start, self.long_mark if end > start + 1 else units.chars[start])
        start = max(end, start + 1)
    cut_to(units, n_kept)


cdef void drop_readings(Rewriter self, Units* units) noexcept nogil:
    cdef size_t n_kept = 0, i = 0, end, limit
    cdef uint32_t code
    while i < units.size:
        code = units.chars[i]
        keep(units, &n_kept, i, code)
        i += 1
        if i < units.size and units.chars[i] == self.opening:
            limit = i + 1 + min(self.longest_reading, units.size - i - 1)
            end = end_of_role(self, units, i + 1, limit, IN_READING)
            if i + 1 < end < units.size and units.chars[end] == self.closing:
                i = end + 1 if rule_of(self, code).roles & TAKES_READING else i
    cut_to(units, n_kept)


cdef inline size_t end_of_role(
    Rewriter self, const Units* units, size_t unit, size_t limit, int role
) noexcept nogil:
    while unit < limit and rule_of(self, units.chars[unit]).roles & role:
        unit += 1
    return unit
