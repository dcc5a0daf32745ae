"""The properties of a word that feature templates are made of."""

cimport cython
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcmp, strlen

from kyusu.lattice._editing cimport field_of
from kyusu.lattice._line cimport Line
from kyusu.lattice._path cimport Token
from kyusu.lattice._tables cimport primary_of
from kyusu.lattice._unknown cimport categories_in
from kyusu.lexicon._fields cimport MAX_FIELDS, Field, is_blank
from kyusu.lexicon._lexicon cimport (
    Cell, Table, Text, WordIds, address_of, child_of, find_word, pool_text
)
from kyusu.text._hashing cimport hash_chars, mix
from kyusu.text._utf8 cimport decode

ATOM_NAMES = (
    "word", "lower", "shape", "kinds", "length", "prefix1", "prefix2", "prefix3", "prefix4",
    "suffix1", "suffix2", "suffix3", "suffix4", "before", "after", "tag", "pos", "top", "form",
    "seen", "tags", "lower_tags", "upper_tags", "stem", "lemma", "feats", "case", "verb_form",
    "chosen", "rank", "gap", "capitals", "pairing",
)

cdef enum:
    MAX_LENGTH = 12
    N_AFFIXES = 4
    LEAST_STEM = 3
    AFFIX_ATOMS = (1 << 2 * N_AFFIXES) - 1 << PREFIX1


# Values of SEEN; from SEEN_ONCE on, one more for each trebling of the count in the corpus.
cdef enum Seen:
    NOT_IN_LEXICON = 1
    IN_LEXICON_ONLY
    SEEN_ONCE


@cython.final
cdef class Describer:
    def __init__(self, Line line not None):
        self.line = line
        file = line.tables.file
        self.n_tags = len(file.section("tags.parts")) // sizeof(TagParts)
        if self.n_tags == 0:
            raise file.damaged("it has no tags")
        self.parts = <const TagParts*>address_of(file.section("tags.parts"))
        lemma = line.tables.settings.fields.lemma
        self.lemma_field = MAX_FIELDS if lemma is None else lemma

    cdef uint32_t tag_of(self, const Table* table, uint32_t word) noexcept nogil:
        return table.ids[word].pos if table != NULL and table.ids[word].pos < self.n_tags else 0

    cdef uint32_t count_of(self, uint32_t word) noexcept nogil:
        """Return how often a word of the lexicon was seen in training, which its details say."""
        cdef Text digits = pool_text(self.line.tables.words.table.details, word)
        cdef uint32_t count = 0, i
        for i in range(min(digits.n_bytes, 9u)):
            count = 10 * count + (digits.start[i] & 0x0F)
        return count

    cdef uint32_t count_tags(self, const Cell* cell) noexcept nogil:
        """A surface has an entry for each of its tags, and after those any for other readings."""
        cdef uint32_t n_tags, i
        if cell == NULL:
            return 0
        cdef const WordIds* ids = self.line.tables.words.table.ids + cell.first
        for n_tags in range(1, cell.n_entries):
            for i in range(n_tags):
                if ids[i].pos == ids[n_tags].pos:
                    return n_tags
        return cell.n_entries

    cdef Spelling spell(self, const Token* token) noexcept nogil:
        """Return a token's own form, which is valid until the next call, or else its span."""
        if token.own == NULL or token.own.form.start == NULL:
            return spell_span(self.line, token.start, token.end)
        cdef Text form = token.own.form
        cdef uint32_t n_chars = decode(form.start, form.n_bytes, self.form_chars, MAX_CHARS), i
        for i in range(n_chars):
            self.form_classes[i] = self.line.tables.classes[
                min(self.form_chars[i], self.line.tables.last_code_point)
            ]
        return Spelling(&self.form_chars[0], &self.form_classes[0], n_chars)

    cdef const Cell* find(self, uint32_t start, uint32_t end, bint lower) noexcept nogil:
        return self.look_up(spell_span(self.line, start, end), lower)

    cdef const Cell* look_up(self, Spelling word, bint lower) noexcept nogil:
        """Return the lexicon's cell for a word, or NULL."""
        cdef const Table* table = &self.line.tables.words.table
        cdef uint32_t index = 0, i
        for i in range(word.n_chars):
            index = child_of(table, index, to_lower(word.chars[i]) if lower else word.chars[i])
            if index == 0:
                return NULL
        return table.cells + index if table.cells[index].n_entries else NULL

    cdef void describe(
        self,
        uint32_t start,
        uint32_t end,
        const Table* table,
        uint32_t word,
        uint64_t used,
        uint64_t* row,
    ) noexcept nogil:
        """Fill at least the atoms whose bits are set in `used`, for a word of the lattice."""
        fill(self, spell_span(self.line, start, end), start, end, table, word, used, row)
        row[<int>LEMMA] = row[<int>FEATS] = row[<int>CASE] = row[<int>VERB_FORM] = 0

    cdef void describe_token(self, const Token* token, uint64_t used, uint64_t* row) noexcept nogil:
        """The same for a word of a path, with the form, FEATS and lemma that stages gave it."""
        cdef Field lemma
        fill(self, self.spell(token), token.start, token.end, token.table, token.word, used, row)
        describe_feats(token.own.feats if token.own != NULL else Text(NULL, 0), used, row)
        if used >> LEMMA & 1:
            lemma = field_of(token, self.lemma_field)
            row[<int>LEMMA] = (
                row[<int>WORD] if is_blank(lemma) else hash_text(Text(lemma.start, lemma.n_bytes))
            )


cdef inline Spelling spell_span(Line line, uint32_t start, uint32_t end) noexcept nogil:
    return Spelling(line.sentence.chars + start, line.classes + start, end - start)


cdef uint64_t hash_text(Text text) noexcept nogil:
    cdef uint64_t value = 1
    cdef uint32_t i
    for i in range(text.n_bytes):
        value = (value ^ <unsigned char>text.start[i]) * 0x9E3779B97F4A7C15ULL
    return mix(value, text.n_bytes)


cdef void describe_feats(Text feats, uint64_t used, uint64_t* row) noexcept nogil:
    if used >> FEATS & 1:
        row[<int>FEATS] = hash_text(feats)
    if used >> CASE & 1:
        row[<int>CASE] = hash_text(feature_in(feats, b"Case="))
    if used >> VERB_FORM & 1:
        row[<int>VERB_FORM] = hash_text(feature_in(feats, b"VerbForm="))


cdef Text feature_in(Text feats, const char* prefix) noexcept nogil:
    """Return the one of the features between bars that starts with `prefix`, or nothing."""
    cdef uint32_t n_bytes = strlen(prefix), start = 0, end
    for end in range(feats.n_bytes + 1):
        if end == feats.n_bytes or feats.start[end] == c"|":
            if end - start > n_bytes and memcmp(feats.start + start, prefix, n_bytes) == 0:
                return Text(feats.start + start, end - start)
            start = end + 1
    return Text(NULL, 0)


cdef inline void fill(
    Describer self,
    Spelling spelling,
    uint32_t start,
    uint32_t end,
    const Table* table,
    uint32_t word,
    uint64_t used,
    uint64_t* row,
) noexcept nogil:
    cdef const uint32_t* chars = spelling.chars
    cdef const uint32_t* classes = spelling.classes
    cdef uint32_t n_chars = spelling.n_chars, tag = self.tag_of(table, word), i, count
    cdef uint32_t lowered[MAX_CHARS]
    cdef uint64_t prefix = 0, suffix = 0
    row[<int>WORD] = hash_chars(chars, n_chars)
    row[<int>LENGTH] = min(n_chars, <uint32_t>MAX_LENGTH)
    row[<int>BEFORE] = self.line.sentence.chars[start - 1] if start else 0
    row[<int>AFTER] = self.line.sentence.chars[end] if end < self.line.sentence.n_units else 0
    row[<int>TAG] = tag
    row[<int>POS] = self.parts[tag].pos
    row[<int>TOP] = self.parts[tag].top
    row[<int>FORM] = self.parts[tag].form
    if used >> KINDS & 1:
        row[<int>KINDS] = categories_in(classes, n_chars)
    if used >> SHAPE & 1:
        row[<int>SHAPE] = 1
        for i in range(min(n_chars, <uint32_t>MAX_CHARS)):
            if i == 0 or primary_of(classes[i]) != primary_of(classes[i - 1]):
                row[<int>SHAPE] = row[<int>SHAPE] * 37 + primary_of(classes[i])
    if used >> LOWER & 1:
        for i in range(min(n_chars, <uint32_t>MAX_CHARS)):
            lowered[i] = to_lower(chars[i])
        row[<int>LOWER] = hash_chars(lowered, min(n_chars, <uint32_t>MAX_CHARS))
    if used & AFFIX_ATOMS:
        for i in range(<uint32_t>N_AFFIXES):
            prefix = mix(prefix, to_lower(chars[i]) if i < n_chars else 0)
            suffix = mix(suffix, to_lower(chars[n_chars - 1 - i]) if i < n_chars else 0)
            row[PREFIX1 + i], row[SUFFIX1 + i] = prefix, suffix
    if used >> SEEN & 1:
        row[<int>SEEN] = NOT_IN_LEXICON
        if table == &self.line.tables.words.table:
            count = self.count_of(word)
            row[<int>SEEN] = IN_LEXICON_ONLY
            while count:
                row[<int>SEEN] += 1
                count //= 3
    if used >> TAGS & 1:
        row[<int>TAGS] = hash_tags(self, self.look_up(spelling, False))
    if used >> LOWER_TAGS & 1:
        row[<int>LOWER_TAGS] = hash_tags(self, self.look_up(spelling, True))
    if used >> UPPER_TAGS & 1:
        row[<int>UPPER_TAGS] = hash_tags(self, find_capitalized(self, spelling))
    if used >> STEM & 1:
        row[<int>STEM] = hash_stem(self, spelling)


cdef const Cell* find_capitalized(Describer self, Spelling word) noexcept nogil:
    cdef uint32_t chars[MAX_CHARS]
    cdef uint32_t i
    if word.n_chars > MAX_CHARS:
        return NULL
    for i in range(word.n_chars):
        chars[i] = to_lower(word.chars[i]) if i else to_upper(word.chars[i])
    return find_word(&self.line.tables.words.table, chars, word.n_chars)


cdef uint64_t hash_stem(Describer self, Spelling word) noexcept nogil:
    """Hash the tag of the longest word that this one starts with, and the letters after it."""
    cdef const Table* table = &self.line.tables.words.table
    cdef uint32_t index = 0, n_chars = 0, tag = 0, i
    for i in range(1, word.n_chars):
        index = child_of(table, index, to_lower(word.chars[i - 1]))
        if index == 0:
            break
        if i >= LEAST_STEM and table.cells[index].n_entries:
            n_chars, tag = i, self.tag_of(table, table.cells[index].first)
    return mix(tag, hash_chars(word.chars + n_chars, word.n_chars - n_chars)) if n_chars else 1


cdef uint64_t hash_tags(Describer self, const Cell* cell) noexcept nogil:
    """Hash the commonest tags of a surface, in order; those that are rare for it are left out."""
    cdef uint64_t value = 1
    cdef uint32_t word
    if cell != NULL:
        for word in range(cell.first, cell.first + min(self.count_tags(cell), 3u)):
            if word == cell.first or 10 * <uint64_t>self.count_of(word) > self.count_of(cell.first):
                value = mix(value, self.tag_of(&self.line.tables.words.table, word))
    return value
