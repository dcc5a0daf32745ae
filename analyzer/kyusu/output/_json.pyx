"""JSON Lines: one object for each path."""

cimport cython
from libc.stdint cimport uint8_t, uint32_t

from kyusu._native cimport NONE, reserve
from kyusu.lattice._path cimport UNKNOWN, Token
from kyusu.lexicon._fields cimport MAX_FIELDS, Field, is_blank, split_fields
from kyusu.lexicon._lexicon cimport Text
from kyusu.output._buffer cimport Buffer, put_byte, put_integer, put_real, say
from kyusu.output._writer cimport (
    CONJUGATION_FORM,
    CONJUGATION_TYPE,
    LEMMA,
    PRONUNCIATION,
    READING,
    Layout,
    Result,
    Writer,
    load_layout,
    span_text,
)
from kyusu.text._sentence cimport char_offset

cdef const char* HEX = b"0123456789abcdef"


@cython.final
cdef class JsonWriter(Writer):
    cdef Layout layout

    def __init__(self, fields):
        self.layout = load_layout(fields)

    cdef int write(self, Result result, Buffer out) except -1 nogil:
        cdef size_t i
        say(out, b'{"text":')
        put_text(out, Text(result.sentence.text, result.sentence.n_bytes))
        if result.rank:
            say(out, b',"rank":')
            put_integer(out, result.rank)
            say(out, b',"cost":')
            put_integer(out, result.path.total)
        say(out, b',"tokens":[')
        for i in range(result.path.n_tokens):
            if i:
                put_byte(out, c",")
            self.write_token(result.path.tokens + i, result, out)
        return say(out, b"]}\n")

    cdef int write_token(self, const Token* token, Result result, Buffer out) except -1 nogil:
        cdef Field fields[MAX_FIELDS + 1]
        cdef const uint32_t* parts = self.layout.parts
        cdef uint32_t level, n_levels = 0
        cdef Field field
        fields[MAX_FIELDS].n_bytes = 0
        split_fields(token.features, fields, self.layout.n_fields)
        say(out, b'{"surface":')
        put_text(out, span_text(result.sentence, token.start, token.end))
        say(out, b',"start":')
        put_integer(out, char_offset(result.sentence, token.start))
        say(out, b',"end":')
        put_integer(out, char_offset(result.sentence, token.end))
        say(out, b',"pos":[')
        for level in range(self.layout.n_levels):
            field = fields[self.layout.levels[level]]
            if not is_blank(field):
                put_member(out, <const char*>b"," + (n_levels == 0), field)
                n_levels += 1
        put_member(out, b'],"conjugation_type":', fields[parts[<int>CONJUGATION_TYPE]])
        put_member(out, b',"conjugation_form":', fields[parts[<int>CONJUGATION_FORM]])
        put_member(out, b',"lemma":', fields[parts[<int>LEMMA]])
        put_member(out, b',"reading":', fields[parts[<int>READING]])
        put_member(out, b',"pronunciation":', fields[parts[<int>PRONUNCIATION]])
        say(out, b',"features":')
        put_text(out, token.features)
        put_flag(out, b',"unknown":', token.status == UNKNOWN)
        if result.lists_all:
            put_flag(out, b',"best":', token.best)
        if result.has_marginals:
            say(out, b',"probability":')
            put_real(out, token.probability)
        if token.head != NONE:
            say(out, b',"head":')
            put_integer(out, token.head)
            say(out, b',"relation":')
            put_text(out, token.relation)
        return put_byte(out, c"}")


cdef inline int put_flag(Buffer out, const char* key, bint value) except -1 nogil:
    say(out, key)
    return say(out, b"true") if value else say(out, b"false")


cdef inline int put_member(Buffer out, const char* key, Field field) except -1 nogil:
    say(out, key)
    return say(out, b"null") if is_blank(field) else put_string(out, field)


cdef inline int put_text(Buffer out, Text text) except -1 nogil:
    return put_string(out, Field(text.start, text.n_bytes, False))


cdef int put_string(Buffer out, Field field) except -1 nogil:
    """Write a JSON string, escaping too what some readers take for a line end."""
    reserve(&out.data, &out.capacity, out.size + 6 * <size_t>field.n_bytes + 2, 1)
    cdef const uint8_t* text = <const uint8_t*>field.start
    cdef const uint8_t* end = text + field.n_bytes
    cdef char* to = out.data + out.size
    cdef uint32_t escaped
    to[0] = c'"'
    to += 1
    while text < end:
        escaped = NONE
        if text[0] < 0x20:
            escaped = text[0]
        elif text[0] == c'"' or text[0] == c"\\":
            to[0] = c"\\"
            to += 1
            text += field.quoted and text[0] == c'"' and text + 1 < end
        elif text[0] == 0xC2 and text + 1 < end and text[1] == 0x85:
            escaped = 0x85
            text += 1
        elif text[0] == 0xE2 and text + 2 < end and text[1] == 0x80 and text[2] | 1 == 0xA9:
            escaped = 0x2028 | text[2] & 1
            text += 2
        if escaped == NONE:
            to[0] = text[0]
            to += 1
        else:
            to[0], to[1], to[2], to[3] = c"\\", c"u", HEX[escaped >> 12], HEX[escaped >> 8 & 15]
            to[4], to[5] = HEX[escaped >> 4 & 15], HEX[escaped & 15]
            to += 6
        text += 1
    to[0] = c'"'
    out.size = to + 1 - out.data
    return 0
