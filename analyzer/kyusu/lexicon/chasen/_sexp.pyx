"""Parse S-expressions into nested tuples of strings."""

from kyusu.errors import DataError

MAX_DEPTH = 64
ESCAPES = {"t": "\t", "n": "\n"}


def parse(str text not None, path):
    """Yield each top-level list with the line on which it opens."""
    cdef Py_ssize_t at = 0, size = len(text), line = 1, first_line = 0, start
    cdef Py_ssize_t max_depth = MAX_DEPTH
    cdef Py_UCS4 char
    cdef list outer = [], items = None
    while at < size:
        char = text[at]
        if char == "(":
            if items is None:
                first_line = line
            elif len(outer) == max_depth:
                raise DataError(f"lists nest deeper than the limit of {max_depth}", path, line)
            outer.append(items)
            items = []
        elif char == ")":
            if items is None:
                raise DataError("this ) closes nothing; remove it", path, line)
            closed = tuple(items)
            items = outer.pop()
            if items is None:
                yield first_line, closed
            else:
                items.append(closed)
        elif char == ";":
            while at + 1 < size and text[at + 1] != "\n":
                at += 1
        elif char == "\n":
            line += 1
        elif not ends_atom(char):
            start = at
            at = atom_end(text, start)
            if at < 0:
                raise DataError(f"this {char} is not closed on its line", path, line)
            if items is None:
                cause = f"{text[start:min(at, start + 40)]!r} stands outside any parentheses"
                raise DataError(f"{cause}; start a comment with ;", path, line)
            items.append(atom(text, start, at))
            continue
        at += 1
    if items is not None:
        raise DataError("a ( on this line is never closed", path, first_line)


cdef inline bint ends_atom(Py_UCS4 char) noexcept:
    return char in " \t\n\r\f();"


cdef Py_ssize_t atom_end(str text, Py_ssize_t start) noexcept:
    """Return the position after an atom, or -1 if its quote is left open."""
    cdef Py_UCS4 quote = text[start]
    cdef bint quoted = quote in "\"'"
    cdef Py_ssize_t at = start + quoted, size = len(text)
    while at < size and text[at] != "\n":
        if text[at] == quote if quoted else ends_atom(text[at]):
            return at + quoted
        if text[at] == "\\" and quote != "'" and at + 1 < size and text[at + 1] != "\n":
            at += 1
        at += 1
    return -1 if quoted else at


cdef str atom(str text, Py_ssize_t start, Py_ssize_t end):
    cdef Py_UCS4 quote = text[start]
    cdef str body = text[start + 1:end - 1] if quote in "\"'" else text[start:end]
    if quote == "'" or "\\" not in body:
        return body
    pieces = []
    chars = iter(body)
    for char in chars:
        if char == "\\":
            char = next(chars, char)
            char = ESCAPES.get(char, char)
        pieces.append(char)
    return "".join(pieces)
