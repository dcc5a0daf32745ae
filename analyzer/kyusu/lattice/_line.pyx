"""The classes of a line's characters, and the places where its words cannot start or end."""

cimport cython
from libc.stdint cimport uint8_t, uint32_t
from libc.stdlib cimport free
from libc.string cimport memcpy, memset

from kyusu._native cimport resize
from kyusu.lattice._constraints cimport Constraints, is_forced
from kyusu.lattice._tables cimport CATEGORY_SET, GAP, GROUP_SHIFT, RunRules, Tables, primary_of
from kyusu.text._sentence cimport Sentence

cdef enum:
    LOWER_CASE = 0x20  # the bit that makes an ASCII letter small
    GROUP_DIGITS = 3  # between two commas of a number


@cython.final
cdef class Line:
    def __init__(self, Tables tables not None, str normalization):
        self.tables = tables
        self.sentence = tables.settings.speller(normalization)
        self.constraints = Constraints(self.sentence)

    def __dealloc__(self):
        shift(self, 0)
        free(self.classes)
        free(self.marks)
        free(self.char_costs)

    cdef void move_to(self, size_t first) noexcept nogil:
        shift(self, first)
        self.sentence.move_to(first)

    cdef int classify(self) except -1 nogil:
        """Take up the text that the sentence now holds, with its constraints."""
        cdef size_t n_units = self.sentence.n_units, i
        make_room(self, n_units)
        cdef uint32_t* classes = self.classes
        cdef const uint32_t* chars = self.sentence.chars
        cdef const uint32_t* table = self.tables.classes
        cdef uint32_t last_code_point = self.tables.last_code_point, seen = 0
        for i in range(n_units):
            classes[i] = table[min(chars[i], last_code_point)]
            seen |= classes[i]
        classes[n_units] = 0
        self.ends_in_space = False
        if self.sentence.rewritten:
            self.has_joins = True
            memcpy(self.marks, self.sentence.joined, n_units + 1)  # JOINED is 1.
        else:
            memset(self.marks, 0, n_units + 1)
        if self.tables.unknown_by_shared_runs:
            if self.constraints.active and mark_gaps(self):
                seen |= GAP
            mark_shared_runs(self)
        if seen & self.tables.space_categories:
            mark_spaces(self)
        if self.tables.unknown_by_runs:
            mark_runs(classes, self.marks, n_units)
        if self.tables.has_apart:
            mark_apart(self)
        if self.tables.is_folded != NULL:
            mark_ascii(self.sentence, self.marks)
        if self.tables.whole_numbers:
            mark_numbers(self)
        return 0


cdef inline void shift(Line line, size_t first) noexcept nogil:
    cdef Py_ssize_t step = first - line.first
    line.classes += step
    line.marks += step
    if line.char_costs != NULL:
        line.char_costs += step
    line.first = first


cdef inline int make_room(Line line, size_t n_units) except -1 nogil:
    cdef size_t first = line.first, capacity = (first + n_units) * 3 // 2 + 1
    if first + n_units >= line.capacity:
        shift(line, 0)
        resize(&line.classes, capacity * sizeof(uint32_t))
        resize(&line.marks, capacity)
        if line.has_char_costs:
            resize(&line.char_costs, capacity * sizeof(CharCosts))
        line.capacity = capacity
        shift(line, first)
    return 0


cdef void mark_spaces(Line line) noexcept nogil:
    cdef uint32_t n_units = line.sentence.n_units, last_space = 0, unit
    for unit in range(1, n_units):
        last_space = unit if is_space(line, unit) else last_space
        if is_space(line, unit) & is_space(line, unit - 1):
            line.marks[unit] |= AMONG_SPACES
            line.has_long_spaces = True
    line.ends_in_space = skip_space(line, last_space, n_units) == n_units


cdef void mark_runs(const uint32_t* classes, uint8_t* marks, size_t n_units) noexcept nogil:
    cdef uint32_t continuing = 0  # the category that the current run takes in, as a set
    cdef size_t i
    for i in range(n_units):
        if not (classes[i] & continuing or marks[i] & JOINED):
            continuing = (classes[i] >> GROUP_SHIFT & 1) << primary_of(classes[i])
            marks[i] |= RUN_START


cdef void mark_shared_runs(Line line) noexcept nogil:
    """Sudachi's runs: all characters of one share a category."""
    cdef RunRules rules = line.tables.run_rules
    cdef uint32_t shared = 0, before = 0, own, i
    cdef uint8_t marks
    for i in range(line.sentence.n_units):
        own = line.classes[i] & CATEGORY_SET
        marks = RUN_START * (shared & own == 0)
        shared = own if marks else shared & own
        if own & rules.unbroken and own & before and not (marks or is_forced(line.constraints, i)):
            marks = JOINED
            line.has_joins = True
        marks |= NO_UNKNOWN * (own & rules.no_start | before & rules.no_start_after != 0)
        line.marks[i] |= marks
        before = own


cdef bint mark_gaps(Line line) noexcept nogil:
    """White space is a word, unless it only stands between given tokens. Tell whether any does."""
    cdef uint32_t n_units = line.sentence.n_units, start = 0, end, i
    cdef bint has_gaps = False
    while start < n_units:
        end = start
        while end < n_units and is_blank(line, end):
            end += 1
        if is_edge(line, start) and is_edge(line, end):
            for i in range(start, end):
                line.classes[i] = line.classes[i] & ~CATEGORY_SET | GAP
                has_gaps = True
        start = end + 1
    return has_gaps


cdef inline bint is_blank(Line line, uint32_t unit) noexcept nogil:
    cdef uint32_t code = line.sentence.chars[unit]
    return (code == c" " or code == c"\t") and line.constraints.positions[unit].next_token != unit


cdef inline bint is_edge(Line line, uint32_t position) noexcept nogil:
    return position in (0, line.sentence.n_units) or is_forced(line.constraints, position)


cdef void mark_apart(Line line) noexcept nogil:
    """A cluster counts as its first unit, so that an emoji's modifier is part of the emoji."""
    cdef const uint32_t* apart = line.tables.apart
    cdef uint32_t before = primary_of(line.classes[0]), category, i
    for i in range(1, line.sentence.n_units):
        category = before if line.marks[i] & JOINED else primary_of(line.classes[i])
        line.marks[i] |= APART * (apart[before] >> category & 1)
        before = category


cdef void mark_ascii(Sentence sentence, uint8_t* marks) noexcept nogil:
    cdef uint32_t before = 0, kind, i
    cdef uint8_t byte
    for i in range(sentence.n_units):
        byte = sentence.text[sentence.byte_at[i]]
        kind = is_digit(byte) + 2 * (c"a" <= byte | LOWER_CASE <= c"z")
        marks[i] |= WITHIN_ASCII * (kind != 0 and kind == before)
        before = kind


cdef void mark_numbers(Line line) noexcept nogil:
    """Join each number that has commas between its thousands, such as 1,200."""
    cdef const uint32_t* chars = line.sentence.chars
    cdef uint32_t comma, start, end = 0, i
    for comma in range(1, line.sentence.n_units):
        if chars[comma] != c"," or comma < end:
            continue
        start, end = comma, comma
        while start and is_digit(chars[start - 1]):
            start -= 1
        while 0 < comma - start <= GROUP_DIGITS and starts_thousands(line.sentence, end):
            end += 1 + GROUP_DIGITS
        for i in range(start + 1, end if end > comma else 0):
            line.marks[i] |= JOINED * (not is_forced(line.constraints, i))
            line.has_joins = True


cdef bint starts_thousands(Sentence sentence, uint32_t comma) noexcept nogil:
    cdef uint32_t end = comma + 1
    if comma == sentence.n_units or sentence.chars[comma] != c",":
        return False
    while end < sentence.n_units and is_digit(sentence.chars[end]):
        end += 1
    # A wide comma between narrow digits ends a clause.
    return end == comma + 1 + GROUP_DIGITS and (
        sentence.byte_at[comma + 1] - sentence.byte_at[comma]
        == sentence.byte_at[comma + 2] - sentence.byte_at[comma + 1]
    )


cdef inline bint is_digit(uint32_t code) noexcept nogil:
    return c"0" <= code <= c"9"
