"""CaboCha's lattice format: MeCab's lines, with a line before each bunsetsu."""

cimport cython

from kyusu.lattice._path cimport Chunk, Token, features_of
from kyusu.lexicon._lexicon cimport Text
from kyusu.output._buffer cimport (
    Buffer, copy_literal, copy_long_text, copy_text, put_byte, put_integer, put_real, room_in, say,
    stop_at
)
from kyusu.output._writer cimport Result, Writer, span_text


@cython.final
cdef class CabochaWriter(Writer):
    cdef int write(self, Result result, Buffer out) except -1 nogil:
        cdef const Chunk* chunk
        cdef size_t i, word
        for i in range(result.path.n_chunks):
            chunk = result.path.chunks + i
            write_chunk(i, chunk, out)
            for word in range(chunk.first, chunk.end):
                write_word(result.path.tokens + word, result, out)
        return say(out, b"EOS\n")


cdef int write_chunk(size_t index, const Chunk* chunk, Buffer out) except -1 nogil:
    say(out, b"* ")
    put_integer(out, index)
    put_byte(out, c" ")
    put_integer(out, chunk.head)
    say(out, b"D ")
    put_integer(out, chunk.content - chunk.first)
    put_byte(out, c"/")
    put_integer(out, chunk.function - chunk.first)
    put_byte(out, c" ")
    put_real(out, chunk.score)
    return put_byte(out, c"\n")


cdef inline int write_word(const Token* token, Result result, Buffer out) except -1 nogil:
    cdef Text surface = span_text(result.sentence, token.start, token.end)
    cdef Text features = features_of(token)
    cdef char* at = room_in(out, <size_t>surface.n_bytes + features.n_bytes + 2)
    at = copy_literal(copy_text(at, surface), b"\t")
    stop_at(out, copy_literal(copy_long_text(at, features), b"\n"))
    return 0
