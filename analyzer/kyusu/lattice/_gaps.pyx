"""What lies between ChaSen's words: white space, and the spans that ANNOTATION names.

The search skips both alike. Afterwards, each kind that has a POS becomes a token.
"""

cimport cython
from libc.stdint cimport uint8_t, uint32_t
from libc.stdlib cimport free
from libc.string cimport memcmp, memset

from kyusu._native cimport NONE, resize
from kyusu.lattice._line cimport Line
from kyusu.lattice._own cimport Own, own_features
from kyusu.lattice._path cimport KNOWN, Path, Token
from kyusu.lattice._stage cimport Stage
from kyusu.lexicon._lexicon cimport Text
from kyusu.text._sentence cimport Sentence

from kyusu.lexicon.chasen.layout import Details, details_row, marked_row, pos_row

cdef enum:
    SPACE = 0  # the first kind; annotations follow


cdef struct Kind:
    Text opening
    Text closing
    bint is_token
    Own own


@cython.final
cdef class Gaps(Stage):
    """Applies SPACE_POS and ANNOTATION."""

    cdef Kind* kinds
    cdef size_t n_kinds
    cdef bint may_open[256]  # by a text's first byte
    cdef list kept  # the bytes that the kinds borrow
    cdef Path found  # the path without its gaps

    def __init__(self, Line line):
        super().__init__(line)
        extras = self.tables.settings.extras
        annotations = extras.get("annotations", [])
        self.suits_nbest, self.found, self.kept = True, Path(), []
        resize(&self.kinds, (len(annotations) + 1) * sizeof(Kind))
        self.add_kind("", "", extras.get("space_pos"), None)
        for number, (opening, closing, pos, template) in enumerate(annotations):
            mark = None if template is None else Details.FIRST_ANNOTATION + number
            self.add_kind(opening, closing, pos, mark)
            if not opening:
                raise ValueError("an annotation has no opening")
            self.may_open[<uint8_t>opening.encode()[0]] = True

    def __dealloc__(self):
        free(self.kinds)

    cdef int add_kind(self, str opening, str closing, pos, mark) except -1:
        """A kind that has a template of its own carries a mark for it."""
        cdef Kind* kind = self.kinds + self.n_kinds
        self.n_kinds += 1
        kind.opening, kind.closing = self.keep(opening), self.keep(closing)
        kind.is_token = pos is not None
        if pos is not None:
            pos_id, path = pos
            levels = pos_row(path, len(self.tables.settings.fields.pos))
            kind.own = own_features(self.keep(f"{levels},*,*,*,*,*"))
            details = details_row([], pos_id)
            kind.own.details = self.keep(details if mark is None else marked_row(mark, details))
        return 0

    cdef Text keep(self, str text) except *:
        cdef bytes encoded = text.encode()
        self.kept.append(encoded)
        return Text(encoded, len(encoded))

    cdef int prepare(self) except -1 nogil:
        cdef uint32_t unit = 0, end, n_units = self.line.sentence.n_units
        cdef size_t kind
        cdef bint has_any = False
        while unit < n_units and self.n_kinds > 1:
            kind = self.kind_at(unit)
            end = unit if kind == SPACE else self.end_of(kind, unit, n_units)
            has_any |= kind != SPACE
            unit += kind == SPACE
            while unit < end:
                self.line.sentence.chars[unit] = c"\n"  # white space that no word holds
                unit += 1
        return self.line.classify() if has_any else 0

    cdef inline size_t kind_at(self, uint32_t unit) noexcept nogil:
        """Return the annotation that opens here, or else SPACE."""
        cdef uint32_t at = self.line.sentence.byte_at[unit]
        cdef const char* text = self.line.sentence.text + at
        cdef size_t kind
        cdef Text opening
        for kind in range(1, self.n_kinds if self.may_open[<uint8_t>text[0]] else 1):
            opening = self.kinds[kind].opening
            if opening.n_bytes <= self.line.sentence.n_bytes - at:
                if memcmp(text, opening.start, opening.n_bytes) == 0:
                    return kind
        return SPACE

    cdef uint32_t end_of(self, size_t kind, uint32_t start, uint32_t limit) noexcept nogil:
        """An annotation that is not closed runs to the limit."""
        cdef uint32_t end
        for end in range(start + 1, limit):
            if kind == SPACE:
                if self.kind_at(end) != SPACE:
                    return end
            elif closes(self.kinds + kind, self.line.sentence, start, end):
                return end
        return limit

    cdef int run(self, Path path) except -1 nogil:
        cdef size_t n_tokens = path.n_tokens, i
        cdef uint32_t last_origin = NONE, origin
        cdef Token word
        self.found.resize(n_tokens)
        for i in range(n_tokens):
            self.found.tokens[i] = path.tokens[i]
        path.resize(0)
        memset(&word, 0, sizeof(Token))
        word.head, word.best = NONE, True
        for i in range(n_tokens):
            word = self.found.tokens[i]
            origin = word.origin
            # Where rival words are listed, their gap comes once.
            if origin != last_origin:
                self.add_gaps(path, &word)
            path.add_token()[0], last_origin = word, origin
        word.origin, word.start = word.end, self.line.sentence.n_units
        word.cost = word.connection = 0
        return self.add_gaps(path, &word)

    cdef int add_gaps(self, Path path, Token* word) except -1 nogil:
        """Add the tokens that lie before `word`, whose origin moves past them."""
        cdef uint32_t start = word.origin, end
        cdef size_t kind
        cdef Token* token
        while start < word.start:
            kind = self.kind_at(start)
            end = self.end_of(kind, start, word.start)
            if self.kinds[kind].is_token:
                token = path.add_token()
                token[0] = word[0]
                token.start, token.end = start, end
                token.total = word.total - word.cost - word.connection
                token.cost = token.connection = 0
                token.table, token.own = NULL, &self.kinds[kind].own
                token.status = KNOWN
                word.origin = end
            start = end
        return 0


cdef inline bint closes(
    const Kind* kind, Sentence sentence, uint32_t start, uint32_t end
) noexcept nogil:
    """As in ChaSen, the closing may overlap the opening."""
    cdef uint32_t n_bytes = sentence.byte_at[end] - sentence.byte_at[start]
    cdef Text closing = kind.closing
    return n_bytes >= max(kind.opening.n_bytes, closing.n_bytes) and memcmp(
        sentence.text + sentence.byte_at[end] - closing.n_bytes, closing.start, closing.n_bytes
    ) == 0
