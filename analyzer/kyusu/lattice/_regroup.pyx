"""ChaSen's changes to a finished path: merged words, and the parts of compounds."""

cimport cython
from libc.stdint cimport INT32_MAX, int64_t, uint32_t

from kyusu.lattice._line cimport Line
from kyusu.lattice._own cimport Own, own_features
from kyusu.lattice._path cimport KNOWN, Path, Token, details_of, features_of
from kyusu.lattice._stage cimport Stage
from kyusu.lexicon._fields cimport MAX_FIELDS, Field, decode_field, split_fields
from kyusu.lexicon._lexicon cimport Text
from kyusu.text._sentence cimport is_joined

import json

from kyusu.lexicon.chasen.layout import Details, details_row, pos_row
from kyusu.lexicon.words import quote_value

cdef uint32_t PARTS = Details.PARTS
# In the features, after the POS: type and form, and then base, reading and pronunciation.
cdef enum:
    N_CONJUGATION_FIELDS = 2
    N_SPELLINGS = 3


@cython.final
cdef class Regroup(Stage):
    """Applies COMPOSIT_POS and OUTPUT_COMPOUND "SEG"."""

    cdef Path found  # the path as the search left it
    cdef uint32_t n_levels
    cdef dict merged_pos  # by a member's POS id: the id and the features of the POS it becomes
    cdef bint splits_compounds

    def __init__(self, Line line):
        super().__init__(line)
        settings = self.tables.settings
        self.suits_nbest = True
        self.found = Path()
        self.n_levels = len(settings.fields.pos)
        self.splits_compounds = "compound_parts" in settings.extras
        try:
            if self.n_levels + N_CONJUGATION_FIELDS + N_SPELLINGS > MAX_FIELDS:
                raise ValueError("too many levels")
            self.merged_pos = {
                int(member): (int(pos), pos_row(path, self.n_levels))
                for member, (pos, path) in settings.extras.get("compound_pos", {}).items()
            }
        except (AttributeError, TypeError, ValueError) as error:
            raise self.tables.file.damaged("its settings cannot be read") from error

    cdef int run(self, Path path) except -1 nogil:
        cdef size_t first = 0, end, i, n_tokens = path.n_tokens
        self.found.resize(n_tokens)
        cdef Token* tokens = self.found.tokens
        for i in range(n_tokens):
            tokens[i] = path.tokens[i]
        path.resize(0)
        with gil:
            while first < n_tokens:
                end = first + 1
                merged = self.merges_into(tokens + first)
                while (
                    merged is not None
                    and end < n_tokens
                    and tokens[end].start == tokens[end - 1].end
                    and self.merges_into(tokens + end) == merged
                ):
                    end += 1
                if end - first > 1:
                    self.add_merged(path, tokens + first, end - first, merged)
                elif not (self.splits_compounds and self.add_parts(path, tokens + first)):
                    append(path, tokens + first)
                first = end
        return 0

    cdef tuple merges_into(self, const Token* token):
        if token.status != KNOWN or token.table == NULL:
            return None
        return self.merged_pos.get(token.table.ids[token.word].pos)

    cdef int add_merged(self, Path path, const Token* words, size_t n_words, tuple pos) except -1:
        cdef const Token* last = words + n_words - 1
        cdef uint32_t first_spelling = self.n_levels + N_CONJUGATION_FIELDS
        cdef int64_t cost = 0
        cdef size_t i
        rows = []
        for i in range(n_words):
            *row, pronunciation = values_of(features_of(words + i), first_spelling + N_SPELLINGS)
            rows.append([*row, pronunciation or row[first_spelling + 1]])
            cost += words[i].cost
        values = rows[n_words - 1][self.n_levels:first_spelling]
        values += ["".join(column) for column in list(zip(*rows))[first_spelling:]]
        features = ",".join([pos[1], *map(quote_value, values)])
        details = details_row(values_of(details_of(last), N_CONJUGATION_FIELDS), pos[0])
        cdef Token* token = append(path, last)
        token.origin, token.start = words.origin, words.start
        token.cost, token.connection = min(cost, <int64_t>INT32_MAX), words.connection
        return invent(path, token, features, details)

    cdef bint add_parts(self, Path path, const Token* whole) except -1:
        """Add the parts of a word, if it is a compound that can be cut where they meet."""
        cdef Field details[MAX_FIELDS]
        split_fields(details_of(whole), details, PARTS + 1)
        if details[PARTS].n_bytes == 0:
            return False
        parts = [part for part in json.loads(decode_field(details[PARTS])) if part[0]]
        cdef uint32_t start = whole.start
        for surface, _, _ in parts:
            start += len(surface)
            if start > whole.end or is_joined(self.line.sentence, start):
                return False
        if start != whole.end:
            return False
        cdef Token* token
        start = whole.start
        for surface, features, row in parts:
            token = append(path, whole)
            if start != whole.start:
                token.origin = token.start = start
                token.cost = token.connection = 0
            start += len(surface)
            token.end = start
            invent(path, token, features, row)
        return True


cdef Token* append(Path path, const Token* token) except NULL:
    cdef Token* added = path.add_token()
    added[0] = token[0]
    return added


cdef int invent(Path path, Token* token, str features, str details) except -1:
    cdef bytes row = features.encode(), second_row = details.encode()
    cdef Own* own = <Own*>path.lend(sizeof(Own))
    own[0] = own_features(Text(row, len(row)))
    own.details = Text(second_row, len(second_row))
    path.keep(&own.features)
    path.keep(&own.details)
    token.table, token.own = NULL, own
    return 0


cdef list values_of(Text row, uint32_t n_fields):
    cdef Field fields[MAX_FIELDS]
    split_fields(row, fields, n_fields)
    return [decode_field(fields[i]) or "" for i in range(n_fields)]
