"""Search several short lines as one.

A short line gives the search's loops too little to do: each ends before its cache misses can
overlap. So lines are laid end to end, with one unit between two, whose only word is the sentence
boundary. Every path passes through it, and so each line gets the path that it would get alone.

Only the search sees the whole. Everything else sees the `Line` as one of the lines at a time.
"""

cimport cython
from libc.stdint cimport uint8_t, uint32_t

from kyusu._native cimport NONE
from kyusu.lattice._line cimport APART, LINE_END, MAX_LINES, RUN_START, Line

cdef enum:
    # More would push the search's arrays out of the nearest cache.
    ENOUGH_UNITS = 512


@cython.final
cdef class Batch:
    def __init__(self, Line line not None):
        self.line = line

    cdef void clear(self) noexcept nogil:
        self.n_members = self.n_units = self.line.n_line_ends = 0
        self.line.has_joins = self.line.has_long_spaces = False
        self.line.move_to(0)

    cdef void begin_line(self) noexcept nogil:
        """Point the line at free room, for the caller to load, classify and prepare."""
        self.line.move_to(self.n_units)

    cdef bint end_line(self) noexcept nogil:
        """Take in that line, and return whether another may follow it."""
        cdef Member* member = self.members + self.n_members
        member.text, member.n_bytes = self.line.sentence.text, self.line.sentence.n_bytes
        member.first, member.n_units = self.n_units, self.line.sentence.n_units
        member.rewritten = self.line.sentence.rewritten
        self.n_members += 1
        self.n_units += member.n_units + 1
        # After white space, the end of the sentence does not follow the line's last unit.
        return self.n_members < MAX_LINES and self.n_units < ENOUGH_UNITS and not (
            self.line.ends_in_space or self.line.constraints.active
        )

    cdef void show_all(self) noexcept nogil:
        self.line.move_to(0)
        self.line.sentence.n_units = self.n_units - 1
        self.line.n_line_ends = self.n_members - 1
        cdef uint8_t* marks = self.line.marks
        cdef uint32_t end, i
        for i in range(self.line.n_line_ends):
            end = self.members[i + 1].first - 1
            self.line.line_ends[i] = end
            self.line.sentence.chars[end] = NONE  # No lexicon has it.
            marks[end] = LINE_END | APART | RUN_START

    cdef void show(self, size_t index) noexcept nogil:
        cdef const Member* member = self.members + index
        self.line.move_to(member.first)
        self.line.sentence.text, self.line.sentence.n_bytes = member.text, member.n_bytes
        self.line.sentence.n_units, self.line.sentence.rewritten = member.n_units, member.rewritten
