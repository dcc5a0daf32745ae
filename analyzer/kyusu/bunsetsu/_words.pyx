"""What the chunker knows of each word."""

cimport cython
from libc.stdint cimport int32_t, uint32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memcmp, memset

from kyusu._native cimport reserve, resize
from kyusu.classify._templates cimport REACH
from kyusu.lattice._line cimport Line
from kyusu.lattice._path cimport Path, Token, features_of
from kyusu.lattice._tables cimport primary_of
from kyusu.lexicon._fields cimport MAX_FIELDS, Field, is_blank, split_fields
from kyusu.lexicon._lexicon cimport Text
from kyusu.text._hashing cimport hash_chars, mix

WORD_ATOMS = (
    "word", "lemma", "tag", "pos", "top", "form", "initial", "final", "shape", "sense",
    "run", "rest", "beyond", "echo", "inside",
)
ROLES = ("content", "function", "punctuation")

cdef enum:
    RECENT_BITS = 13
    N_BRACKETS = 0x10000  # Unicode has none beyond this.
    MAX_LENGTH = 4
    MAX_RUN = 5
    LEMMA_COLUMN = 0
    FORM_COLUMN = 1
    TOP_COLUMN = 2


@cython.final
cdef class Words:
    """`options` is the model's section "bunsetsu"."""

    def __init__(self, Line line not None, options):
        self.line, self.kept = line, []
        self.sense_mark = self.keep(options["sense_mark"])
        self.load_columns(line.tables.settings.fields)
        self.load_kinds(options["kinds"], options["other_relation"])
        self.load_brackets(options["opening"], options["closing"])
        resize(&self.recent, sizeof(Parts) << RECENT_BITS)
        memset(self.recent, 0, sizeof(Parts) << RECENT_BITS)

    def load_columns(self, fields):
        columns = [fields.lemma, fields.conjugation_form, *(fields.pos or [None])]
        self.n_columns = len(columns)
        resize(&self.columns, self.n_columns * sizeof(uint32_t))
        for i, column in enumerate(columns):
            is_present = column is not None and 0 <= column < MAX_FIELDS
            self.columns[i] = column if is_present else MAX_FIELDS
            self.n_fields = max(self.n_fields, column + 1 if is_present else 0)

    def load_kinds(self, list kinds not None, str other_relation not None):
        """Each kind is a row of features that has its POS, a role, `is_bound` and a relation."""
        cdef Parts parts
        other = "", ROLES[0], False, other_relation
        resize(&self.kinds, (len(kinds) + 1) * sizeof(Kind))
        for i, (row, role, is_bound, relation) in enumerate([*kinds, other]):
            self.split(self.keep(row), &parts)
            self.kinds[i] = Kind(
                parts.pos, <Role><int>ROLES.index(role), is_bound, self.keep(relation)
            )
        self.n_kinds = len(kinds)

    def load_brackets(self, str opening not None, str closing not None):
        resize(&self.nestings, N_BRACKETS)
        memset(self.nestings, 0, N_BRACKETS)
        for nesting, characters in (1, opening), (-1, closing):
            for code in map(ord, characters):
                if code < N_BRACKETS:
                    self.nestings[code] = nesting

    cdef Text keep(self, str text) except *:
        cdef bytes encoded = text.encode()
        self.kept.append(encoded)
        return Text(encoded, len(encoded))

    def __dealloc__(self):
        free(self.columns)
        free(self.kinds)
        free(self.nestings)
        free(self.recent)
        free(self.padded_rows)
        free(self.uses)

    cdef int read(self, Path path) except -1 nogil:
        cdef size_t n_atoms = path.n_tokens * N_WORD_ATOMS, padding = REACH * <int>N_WORD_ATOMS, i
        reserve(&self.padded_rows, &self.row_capacity, n_atoms + 2 * padding, sizeof(uint64_t))
        reserve(&self.uses, &self.use_capacity, path.n_tokens, sizeof(Use))
        self.rows = self.padded_rows + padding
        memset(self.padded_rows, 0, padding * sizeof(uint64_t))
        memset(self.rows + n_atoms, 0, padding * sizeof(uint64_t))
        for i in range(path.n_tokens):
            self.describe(path.tokens + i, self.rows + i * N_WORD_ATOMS, self.uses + i)
        self.look_back(path.n_tokens)
        self.look_ahead(path.n_tokens)
        return 0

    cdef void describe(self, const Token* token, uint64_t* row, Use* use) noexcept nogil:
        cdef Parts scratch
        cdef const Parts* parts = self.parts_of(token, &scratch)
        cdef const uint32_t* chars = self.line.sentence.chars + token.start
        cdef const uint32_t* classes = self.line.classes + token.start
        cdef uint32_t n_chars = token.end - token.start
        row[<int>WORD] = hash_chars(chars, n_chars)
        row[<int>LEMMA] = parts.lemma or row[<int>WORD]
        row[<int>SENSE] = parts.sense or parts.pos
        row[<int>TAG] = parts.pos + parts.form
        row[<int>POS], row[<int>TOP], row[<int>FORM] = parts.pos, parts.top, parts.form
        row[<int>INITIAL], row[<int>FINAL], row[<int>SHAPE], row[<int>ECHO] = 0, 0, 0, 0
        if n_chars:
            row[<int>INITIAL], row[<int>FINAL] = chars[0], chars[n_chars - 1]
            row[<int>SHAPE] = (
                primary_of(classes[0]) << 2 * LENGTH_BITS
                | primary_of(classes[n_chars - 1]) << LENGTH_BITS
                | min(n_chars, <uint32_t>MAX_LENGTH)
            )
        use.kind = parts.kind
        use.nesting = self.nestings[chars[0]] if n_chars == 1 and chars[0] < N_BRACKETS else 0

    cdef const Parts* parts_of(self, const Token* token, Parts* scratch) noexcept nogil:
        cdef Text row = features_of(token)
        cdef Parts* parts = self.recent + (mix(<size_t>row.start, 0) >> 64 - RECENT_BITS)
        # A token's own row lies in memory that is lent out again, so its address says nothing.
        if token.own != NULL or row.n_bytes == 0:
            self.split(row, scratch)
            return scratch
        if parts.row.start != row.start:
            self.split(row, parts)
        return parts

    cdef void look_back(self, size_t n_words) noexcept nogil:
        cdef uint64_t* row = self.rows
        cdef uint32_t n_before = 0
        cdef int32_t depth = 0
        cdef size_t i
        for i in range(n_words):
            n_before = n_before + 1 if self.uses[i].kind.role == CONTENT_WORD else 0
            depth = max(depth + self.uses[i].nesting, 0)
            row[<int>RUN], row[<int>INSIDE] = min(n_before, <uint32_t>MAX_RUN), depth > 0
            if self.uses[i].kind.role == PUNCTUATION:
                mark_echoes(row, i)
            row += <int>N_WORD_ATOMS

    cdef void look_ahead(self, size_t n_words) noexcept nogil:
        cdef uint64_t* row = self.rows + n_words * N_WORD_ATOMS
        cdef uint64_t beyond = 0
        cdef uint32_t n_after = 0
        cdef size_t i
        for i in range(n_words, 0, -1):
            row -= <int>N_WORD_ATOMS
            n_after += 1
            if self.uses[i - 1].kind.role != CONTENT_WORD:
                n_after, beyond = 0, row[<int>WORD]
            row[<int>REST], row[<int>BEYOND] = min(n_after, <uint32_t>MAX_RUN), beyond

    cdef void split(self, Text row, Parts* parts) noexcept nogil:
        cdef Field fields[MAX_FIELDS + 1]
        cdef size_t i
        fields[<int>MAX_FIELDS].n_bytes = 0
        split_fields(row, fields, self.n_fields)
        parts.row = row
        parts.lemma = hash_field(fields[self.columns[<int>LEMMA_COLUMN]])
        parts.form = hash_field(fields[self.columns[<int>FORM_COLUMN]])
        parts.top = hash_field(fields[self.columns[<int>TOP_COLUMN]])
        parts.sense = hash_field(value_after(self.sense_mark, row))
        parts.pos = mix(0, parts.top)
        for i in range(TOP_COLUMN + 1, self.n_columns):
            parts.pos = mix(parts.pos, hash_field(fields[self.columns[i]]))
        parts.kind = self.kinds
        while parts.kind < self.kinds + self.n_kinds and parts.kind.pos != parts.pos:
            parts.kind += 1


cdef inline void mark_echoes(uint64_t* row, size_t n_before) noexcept nogil:
    """The marks between the items of a list come again after a few words."""
    cdef uint64_t* earlier
    cdef size_t distance
    for distance in range(2, min(n_before, <size_t>MAX_RUN) + 1):
        earlier = row - distance * N_WORD_ATOMS
        if earlier[<int>WORD] == row[<int>WORD]:
            row[<int>ECHO] |= 1
            earlier[<int>ECHO] |= 2


cdef Field value_after(Text mark, Text row) noexcept nogil:
    """Return what follows a mark in a row, up to a space or a sign; without it, nothing."""
    cdef size_t start, end
    for start in range(mark.n_bytes, row.n_bytes if mark.n_bytes else 0):
        if row.start[start - 1] == mark.start[mark.n_bytes - 1] and not memcmp(
            row.start + start - mark.n_bytes, mark.start, mark.n_bytes
        ):
            end = start
            while end < row.n_bytes and row.start[end] not in b' ,;"':
                end += 1
            return Field(row.start + start, end - start, False)
    return Field(row.start, 0, False)


cdef inline uint64_t hash_field(Field field) noexcept nogil:
    cdef uint64_t value = 0
    cdef size_t i
    if is_blank(field):
        return 0
    for i in range(field.n_bytes):
        value = (value + <unsigned char>field.start[i]) * 0x9E3779B97F4A7C15ULL
    return mix(value, field.n_bytes)
