"""What every output format has in common."""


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
    ]
    layout.n_fields = max([index + 1 for index in fields.pos + parts if index is not None] + [0])
    layout.n_levels = len(fields.pos)
    for level, index in enumerate(fields.pos):
        layout.levels[level] = index
    for part, index in enumerate(parts):
        layout.parts[part] = MAX_FIELDS if index is None else index
    return layout
