"""Hand each path to tree.py. Drawings are for people to read, so they can hold the GIL."""

cimport cython
from libc.stdint cimport uint32_t

from kyusu._native cimport NONE
from kyusu.lattice._path cimport Chunk, Token
from kyusu.lexicon._fields cimport MAX_FIELDS, Field, decode_field
from kyusu.lexicon._lexicon cimport decode_text
from kyusu.output._buffer cimport Buffer, put
from kyusu.output._writer cimport Layout, Result, Writer, load_layout, span_text, split_token

from kyusu.output.tree import TreeWord, draw_chunks, draw_words


@cython.final
cdef class TreeWriter(Writer):
    cdef Layout layout

    def __init__(self, fields):
        self.layout = load_layout(fields)

    cdef int write(self, Result result, Buffer out) except -1 nogil:
        with gil:
            text = "\n".join([*self.lines(result), "EOS\n"]).encode()
            return put(out, <bytes>text, len(text))

    cdef list lines(self, Result result):
        cdef const Chunk* chunks = result.path.chunks
        cdef const Token* tokens = result.path.tokens
        cdef size_t n_chunks = result.path.n_chunks, i
        if n_chunks == 0:
            return draw_words([self.word_of(tokens + i, result) for i in range(len(result.path))])
        return draw_chunks(
            [text_of(result, chunks[i].first, chunks[i].end) for i in range(n_chunks)],
            [None if chunks[i].head < 0 else chunks[i].head for i in range(n_chunks)],
        )

    cdef object word_of(self, const Token* token, Result result):
        cdef Field fields[MAX_FIELDS + 1]
        cdef bint has_own_form = token.own != NULL and token.own.form.start != NULL
        cdef uint32_t index = token - result.path.tokens
        split_token(token, &self.layout, fields)
        return TreeWord(
            decode_text(token.own.form) if has_own_form else text_of(result, index, index + 1),
            self.layout.n_levels and decode_field(fields[self.layout.levels[0]]) or "",
            None if token.head == NONE or token.head == 0 else token.head - 1,
            "" if token.head == NONE else decode_text(token.relation[0]),
        )


cdef str text_of(Result result, uint32_t first, uint32_t end):
    cdef const Token* tokens = result.path.tokens
    return decode_text(span_text(result.sentence, tokens[first].start, tokens[end - 1].end))
