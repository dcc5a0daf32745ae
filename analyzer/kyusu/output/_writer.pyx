"""What every output format has in common."""

from libc.string cimport memchr, memcmp, memcpy


cdef class Result:
    def __init__(self, Path path not None, Marginals marginals not None):
        self.path = path
        self.marginals = marginals
        self.lattice = marginals.lattice
        self.search = marginals.search
        self.sentence = self.search.line.sentence
        self.records = Records(self.search.tables)

    cdef void hand_to(self, writer) noexcept:
        if writer is not self.writer:
            self.writer = writer
            self.records.forget()


cdef class Writer:
    """Prints nothing; the formats derive from it."""

    cdef int write(self, Result result, Buffer out) except -1 nogil:
        return 0

    cdef int prepare(self, const Token* token, Result result, Buffer out) except -1 nogil:
        """Append the pieces of a token's record: what depends on its entry alone."""
        return 0

    cdef int end_list(self, Result result, Buffer out) except -1 nogil:
        """Close the n-best list of one line."""
        return 0


cdef Layout load_layout(fields) except *:
    cdef Layout layout
    parts = [
        fields.conjugation_type,
        fields.conjugation_form,
        fields.lemma,
        fields.reading,
        fields.pronunciation,
        fields.upos,
        fields.xpos,
        fields.normalized,
    ]
    layout.n_fields = max([index + 1 for index in fields.pos + parts if index is not None] + [0])
    layout.n_levels = len(fields.pos)
    for level, index in enumerate(fields.pos):
        layout.levels[level] = index
    for part, index in enumerate(parts):
        layout.parts[part] = MAX_FIELDS if index is None else index
    before, after = fields.normalized_within or ("", "")
    cdef bytes opening = before.encode()[:MAX_OPENING_BYTES], closing = after.encode()
    memcpy(layout.opening, <const char*>opening, len(opening))
    layout.n_opening_bytes, layout.closing = len(opening), (<const char*>closing)[0]
    return layout


cdef Field normalized_in(const Layout* layout, const Field* fields) noexcept nogil:
    """Return the standard spelling among a word's fields, which is blank if there is none."""
    cdef Field field = fields[layout.parts[<int>NORMALIZED]]
    cdef uint32_t n_before = layout.n_opening_bytes
    cdef const char* end = NULL
    while field.n_bytes > n_before and memcmp(field.start, layout.opening, n_before):
        field.start, field.n_bytes = field.start + 1, field.n_bytes - 1
    if field.n_bytes <= n_before:
        return Field(NULL, 0, False)
    field.start, field.n_bytes = field.start + n_before, field.n_bytes - n_before
    if layout.closing:  # It may also be the word itself, and so cannot come first.
        end = <const char*>memchr(field.start + 1, layout.closing, field.n_bytes - 1)
    return field if end == NULL else Field(field.start, end - field.start, field.quoted)
