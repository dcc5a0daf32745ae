"""CoNLL-U, the format of Universal Dependencies."""

cimport cython
from libc.stdint cimport uint8_t, uint32_t

from kyusu._native cimport NONE
from kyusu.lattice._path cimport Token
from kyusu.lexicon._fields cimport MAX_FIELDS, Field, is_blank, split_fields
from kyusu.lexicon._lexicon cimport Text
from kyusu.output._buffer cimport Buffer, put_byte, put_field, put_integer, put_real, say
from kyusu.output._writer cimport LEMMA, UPOS, XPOS, Layout, Result, Writer, load_layout, span_text
from kyusu.text._sentence cimport Sentence


@cython.final
cdef class ConlluWriter(Writer):
    """The format has no place for a word that is white space, so such a token is left out."""

    cdef Layout layout
    cdef bint has_ud_tags

    def __init__(self, fields):
        self.layout = load_layout(fields)
        self.has_ud_tags = fields.upos is not None or fields.xpos is not None

    cdef int write(self, Result result, Buffer out) except -1 nogil:
        cdef const Token* tokens = result.path.tokens
        cdef size_t first = 0, end = result.path.n_tokens, i, number = 0
        # A tree's heads count every token.
        cdef bint keeps_all = end > 0 and tokens[0].head != NONE
        while first < end and is_space(result.sentence, tokens + first):
            first += 1
        while first < end and is_space(result.sentence, tokens + end - 1):
            end -= 1
        if first == end:
            return 0
        say(out, b"# sent_id = ")
        put_integer(out, result.number)
        if result.rank:
            put_byte(out, c"-")
            put_integer(out, result.rank)
            say(out, b"\n# cost = ")
            put_integer(out, result.path.total)
        say(out, b"\n# text = ")
        put_cell(out, trim(span_text(result.sentence, tokens[first].start, tokens[end - 1].end)))
        put_byte(out, c"\n")
        for i in range(0 if keeps_all else first, result.path.n_tokens if keeps_all else end):
            if keeps_all or not is_space(result.sentence, tokens + i):
                number += 1
                put_integer(out, number)
                self.write_columns(tokens + i, result, out)
                put_misc(
                    tokens + i,
                    i + 1 < end and touches(result.sentence, tokens + i, tokens + i + 1),
                    result.has_marginals,
                    out,
                )
        return put_byte(out, c"\n")

    cdef int write_columns(self, const Token* token, Result result, Buffer out) except -1 nogil:
        cdef Field fields[MAX_FIELDS + 1]
        cdef uint32_t level, n_levels = 0
        fields[MAX_FIELDS].n_bytes = 0
        split_fields(token.features, fields, self.layout.n_fields)
        put_byte(out, c"\t")
        put_cell(out, trim(span_text(result.sentence, token.start, token.end)))
        put_column(out, fields[self.layout.parts[<int>LEMMA]])
        put_column(out, fields[self.layout.parts[<int>UPOS]])
        if self.has_ud_tags:
            put_column(out, fields[self.layout.parts[<int>XPOS]])
        else:
            for level in range(self.layout.n_levels):
                if not is_blank(fields[self.layout.levels[level]]):
                    put_byte(out, c"-" if n_levels else c"\t")
                    put_field(out, fields[self.layout.levels[level]])
                    n_levels += 1
            if n_levels == 0:
                say(out, b"\t_")
        if token.head == NONE:
            return say(out, b"\t_\t_\t_\t_\t")
        say(out, b"\t_\t")
        put_integer(out, token.head)
        put_byte(out, c"\t")
        put_cell(out, token.relation)
        return say(out, b"\t_\t")


cdef int put_misc(const Token* token, bint touching, bint has_marginals, Buffer out) except -1 nogil:
    if has_marginals:
        say(out, b"Probability=")
        put_real(out, token.probability)
        return say(out, b"|SpaceAfter=No\n") if touching else say(out, b"\n")
    return say(out, b"SpaceAfter=No\n") if touching else say(out, b"_\n")


cdef int put_column(Buffer out, Field field) except -1 nogil:
    put_byte(out, c"\t")
    if is_blank(field) or trim(Text(field.start, field.n_bytes)).n_bytes == 0:
        return put_byte(out, c"_")
    return put_field(out, field)


cdef int put_cell(Buffer out, Text text) except -1 nogil:
    """Write text with each run of white space, which could break a row, as one space."""
    cdef uint32_t i = 0, n_bytes
    if text.n_bytes == 0:
        return put_byte(out, c"_")
    while i < text.n_bytes:
        n_bytes = space_bytes(text, i)
        if n_bytes == 0:
            put_byte(out, text.start[i])
        elif i == 0 or out.data[out.size - 1] != c" ":
            put_byte(out, c" ")
        i += max(n_bytes, 1u)
    return 0


cdef uint32_t space_bytes(Text text, uint32_t offset) noexcept nogil:
    """Return the length of the white space character at `offset`, or 0."""
    cdef const uint8_t* at = <const uint8_t*>text.start + offset
    cdef uint32_t code
    if at[0] < 0x80:
        return at[0] == 0x20 or 0x09 <= at[0] <= 0x0D or 0x1C <= at[0] <= 0x1F
    if at[0] == 0xC2 and offset + 2 <= text.n_bytes:
        return 2 * (at[1] == 0x85 or at[1] == 0xA0)
    if not 0xE1 <= at[0] <= 0xE3 or offset + 3 > text.n_bytes:
        return 0
    code = (at[0] & 0x0F) << 12 | (at[1] & 0x3F) << 6 | at[2] & 0x3F
    return 3 * (0x2000 <= code <= 0x200A or code in (0x1680, 0x2028, 0x2029, 0x202F, 0x205F, 0x3000))


cdef Text trim(Text text) noexcept nogil:
    cdef uint32_t i = 0, first = NONE, end = 0, n_bytes
    while i < text.n_bytes:
        n_bytes = space_bytes(text, i)
        if n_bytes == 0:
            first, end = min(first, i), i + 1
        i += max(n_bytes, 1u)
    return Text(text.start + first, end - first) if end else Text(text.start, 0)


cdef inline bint is_space(Sentence sentence, const Token* token) noexcept nogil:
    return trim(span_text(sentence, token.start, token.end)).n_bytes == 0


cdef bint touches(Sentence sentence, const Token* left, const Token* right) noexcept nogil:
    cdef Text before = trim(span_text(sentence, left.start, left.end))
    cdef Text after = trim(span_text(sentence, right.start, right.end))
    return after.n_bytes != 0 and before.start + before.n_bytes == after.start
