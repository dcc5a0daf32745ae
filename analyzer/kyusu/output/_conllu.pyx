"""CoNLL-U, the format of Universal Dependencies."""

cimport cython
from libc.stdint cimport uint8_t, uint32_t

from kyusu._native cimport NONE
from kyusu.lattice._path cimport Token
from kyusu.lexicon._fields cimport MAX_FIELDS, Field, is_blank, split_fields
from kyusu.lexicon._lexicon cimport Text
from kyusu.output._buffer cimport Buffer, put, put_byte, put_field, put_integer, put_real, say
from kyusu.output._writer cimport LEMMA, UPOS, XPOS, Layout, Result, Writer, load_layout, span_text
from kyusu.text._sentence cimport Sentence

from kyusu.output.tidying import tidy_sentence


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
        cdef size_t start = out.size
        # A tree's heads count every token, so its spaces get rows until it is tidied.
        cdef bint keeps_all = end > 0 and tokens[0].head != NONE
        cdef bint has_spaces = False, is_blank_token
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
        put_cell(out, span_text(result.sentence, tokens[first].start, tokens[end - 1].end))
        put_byte(out, c"\n")
        for i in range(0 if keeps_all else first, result.path.n_tokens if keeps_all else end):
            is_blank_token = is_space(result.sentence, tokens + i)
            if keeps_all or not is_blank_token:
                has_spaces |= is_blank_token
                number += 1
                put_integer(out, number)
                self.write_columns(tokens + i, result, out)
                put_misc(
                    tokens + i,
                    i + 1 < end and touches(result.sentence, tokens + i, tokens + i + 1),
                    result.has_marginals,
                    out,
                )
        put_byte(out, c"\n")
        if has_spaces or not is_surely_composed(Text(out.data + start, out.size - start)):
            with gil:
                tidied = tidy_sentence(out.data[start:out.size])
                out.size = start
                put(out, <bytes>tidied, len(tidied))
        return 0

    cdef int write_columns(self, const Token* token, Result result, Buffer out) except -1 nogil:
        cdef Field fields[MAX_FIELDS + 1]
        cdef uint32_t level, n_levels = 0
        cdef size_t start
        fields[MAX_FIELDS].n_bytes = 0
        split_fields(token.features, fields, self.layout.n_fields)
        put_byte(out, c"\t")
        put_cell(out, span_text(result.sentence, token.start, token.end))
        put_column(out, fields[self.layout.parts[<int>LEMMA]], c" ")
        put_column(out, fields[self.layout.parts[<int>UPOS]], c"_")
        if self.has_ud_tags:
            put_column(out, fields[self.layout.parts[<int>XPOS]], c"_")
        else:
            put_byte(out, c"\t")
            start = out.size
            for level in range(self.layout.n_levels):
                if not is_blank(fields[self.layout.levels[level]]):
                    if n_levels:
                        put_byte(out, c"-")
                    put_field(out, fields[self.layout.levels[level]])
                    n_levels += 1
            close_column(out, start, c"_")
        if token.head == NONE:
            return say(out, b"\t_\t_\t_\t_\t")
        say(out, b"\t_\t")
        put_integer(out, token.head)
        put_byte(out, c"\t")
        start = out.size
        put(out, token.relation.start, token.relation.n_bytes)
        close_column(out, start, c"_")
        return say(out, b"\t_\t")


cdef int put_misc(
    const Token* token, bint touching, bint has_marginals, Buffer out
) except -1 nogil:
    if has_marginals:
        say(out, b"Probability=")
        put_real(out, token.probability)
        return say(out, b"|SpaceAfter=No\n") if touching else say(out, b"\n")
    return say(out, b"SpaceAfter=No\n") if touching else say(out, b"_\n")


cdef int put_column(Buffer out, Field field, char space) except -1 nogil:
    put_byte(out, c"\t")
    cdef size_t start = out.size
    if not is_blank(field):
        put_field(out, field)
    return close_column(out, start, space)


cdef int close_column(Buffer out, size_t start, char space) except -1 nogil:
    squeeze(out, start, space)
    return put_byte(out, c"_") if out.size == start else 0


cdef int put_cell(Buffer out, Text text) except -1 nogil:
    cdef size_t start = out.size
    put(out, text.start, text.n_bytes)
    squeeze(out, start, c" ")
    return 0


cdef void squeeze(Buffer out, size_t start, char space) noexcept nogil:
    """Trim what was written from `start` on, and make one `space` of each run of white space."""
    cdef Text text = trim(Text(out.data + start, out.size - start))
    cdef uint32_t i = 0, n_bytes
    cdef bint was_space = False
    out.size = start
    while i < text.n_bytes:
        n_bytes = space_bytes(text, i)
        if n_bytes == 0 or not was_space:
            out.data[out.size] = space if n_bytes else text.start[i]
            out.size += 1
        was_space = n_bytes != 0
        i += max(n_bytes, 1u)


cdef bint is_surely_composed(Text text) noexcept nogil:
    """Tell whether text keeps to common ranges of characters that NFC leaves alone."""
    cdef const uint8_t* at = <const uint8_t*>text.start
    cdef const uint8_t* end = at + text.n_bytes
    cdef uint32_t code = 0, before
    while at < end:
        if at[0] < 0xCC:  # below U+0300, where the combining marks start
            at += 1
            continue
        if not 0xE0 <= at[0] <= 0xEF or at + 3 > end:
            return False
        before, code = code, (at[0] & 0x0F) << 12 | (at[1] & 0x3F) << 6 | at[2] & 0x3F
        if 0x0E38 <= code <= 0x0E3A and 0x0E38 <= before <= 0x0E4B:  # Thai marks out of order
            return False
        if not (
            0x309B <= code <= 0x9FFF
            or 0x3030 <= code <= 0x3098
            or 0x3000 <= code <= 0x3029
            or 0x0E00 <= code <= 0x0E7F
            or 0x2002 <= code <= 0x20CF
            or 0xAC00 <= code <= 0xD7A3
            or 0xFF00 <= code
        ):
            return False
        at += 3
    return True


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
    return 3 * (
        0x2000 <= code <= 0x200A or code in (0x1680, 0x2028, 0x2029, 0x202F, 0x205F, 0x3000)
    )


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
