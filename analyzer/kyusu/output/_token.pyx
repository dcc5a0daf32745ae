"""Tokens as Python objects."""

cimport cython
from cpython.unicode cimport PyUnicode_Substring
from libc.stdint cimport uint32_t

from kyusu._native cimport NONE
from kyusu.lattice._path cimport UNKNOWN
from kyusu.lexicon._fields cimport MAX_FIELDS, Field, decode_field, is_blank, split_fields
from kyusu.lexicon._lexicon cimport Text, decode_text
from kyusu.output._writer cimport (
    CONJUGATION_FORM,
    CONJUGATION_TYPE,
    LEMMA,
    PRONUNCIATION,
    READING,
    Part,
    load_layout,
)

from kyusu.lexicon.words import split_row


@cython.final
cdef class Schema:
    def __init__(self, fields, owner=None):
        self.layout = load_layout(fields)
        self.fields = fields
        self.owner = owner

    def __reduce__(self):
        return Schema, (self.fields,)


@cython.final
@cython.no_gc
@cython.freelist(256)
cdef class Token:
    """A word of an analyzed text. Its features are decoded when they are read."""

    cdef readonly str surface
    cdef readonly Py_ssize_t start
    cdef readonly Py_ssize_t end
    cdef readonly bint unknown
    cdef readonly int cost
    cdef readonly int connection_cost
    cdef readonly long long total_cost
    cdef readonly bint best
    cdef readonly object probability
    cdef readonly object head
    cdef readonly str relation
    cdef Schema schema
    cdef Text row
    cdef bytes own_row  # where the model's memory does not hold it
    cdef tuple levels

    def __init__(self):
        raise TypeError("tokens come from calling an Analyzer")

    @property
    def pos(self):
        """The levels of the part of speech, from the top."""
        cdef Field fields[MAX_FIELDS]
        cdef uint32_t level, n_fields = 0
        cdef list levels
        if self.levels is None:
            for level in range(self.schema.layout.n_levels):
                n_fields = max(n_fields, self.schema.layout.levels[level] + 1)
            split_fields(self.row, fields, n_fields)
            levels = []
            for level in range(self.schema.layout.n_levels):
                if not is_blank(fields[self.schema.layout.levels[level]]):
                    levels.append(decode_field(fields[self.schema.layout.levels[level]]))
            self.levels = tuple(levels)
        return self.levels

    @property
    def lemma(self):
        return self.part(LEMMA)

    @property
    def reading(self):
        return self.part(READING)

    @property
    def pronunciation(self):
        return self.part(PRONUNCIATION)

    @property
    def conjugation_type(self):
        return self.part(CONJUGATION_TYPE)

    @property
    def conjugation_form(self):
        return self.part(CONJUGATION_FORM)

    @property
    def features(self):
        """Every field of the dictionary's row, as the dictionary spells it."""
        return tuple(split_row(decode_text(self.row)))

    cdef str part(self, Part part):
        cdef Field fields[MAX_FIELDS]
        cdef uint32_t index = self.schema.layout.parts[<int>part]
        if index == MAX_FIELDS:
            return None
        split_fields(self.row, fields, index + 1)
        return decode_field(fields[index])

    cdef void keep_row(self, bytes row):
        self.own_row = row
        self.row = Text(row, len(row))

    cdef tuple identity(self):
        return self.surface, self.start, self.end, self.row.start[:self.row.n_bytes], self.head

    def __eq__(self, other):
        if not isinstance(other, Token):
            return NotImplemented
        return self.identity() == (<Token>other).identity()

    def __hash__(self):
        return hash(self.identity())

    def __str__(self):
        return self.surface

    def __repr__(self):
        return f"Token({self.surface!r}, pos={self.pos!r}, start={self.start}, end={self.end})"

    def __reduce__(self):
        costs = self.cost, self.connection_cost, self.total_cost
        rest = self.unknown, self.best, self.probability, self.relation
        return restore_token, (self.schema, self.identity(), costs, rest)


def restore_token(Schema schema, identity, costs, rest):
    cdef Token token = Token.__new__(Token)
    token.schema = schema
    token.surface, token.start, token.end, row, token.head = identity
    token.cost, token.connection_cost, token.total_cost = costs
    token.unknown, token.best, token.probability, token.relation = rest
    token.keep_row(row)
    return token


cdef object make_token(Schema schema, str text, const PathToken* token, bint has_probability):
    """Make a Token from one whose start and end count code points of `text`."""
    cdef Token made = Token.__new__(Token)
    made.schema = schema
    made.surface = PyUnicode_Substring(text, token.start, token.end)
    made.start = token.start
    made.end = token.end
    made.unknown = token.status == UNKNOWN
    made.cost = token.cost
    made.connection_cost = token.connection
    made.total_cost = token.total
    made.best = token.best
    made.row = token.features
    if token.table == NULL:
        made.keep_row(token.features.start[:token.features.n_bytes])
    if has_probability:
        made.probability = token.probability
    if token.head != NONE:
        made.head = token.head
        made.relation = decode_text(token.relation)
    return made
