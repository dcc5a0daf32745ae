"""Tag the words of a path from left to right with a classifier (Murata, Ma and Isahara 2002)."""

cimport cython
from libc.stdint cimport INT64_MIN, int32_t, int64_t, uint16_t, uint32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memset

from kyusu._native cimport NONE, reserve, resize
from kyusu.classify._atoms cimport (
    AFTER, BEFORE, CAPITALS, CHOSEN, N_ATOMS, PAIRING, Describer, describe_nothing, to_lower,
    to_upper
)
from kyusu.classify._classifier cimport Classifier
from kyusu.classify._examples cimport Examples
from kyusu.classify._features cimport Features, add, clear, end_paired
from kyusu.classify._templates cimport N_POSITIONS, REACH, Templates
from kyusu.lattice._line cimport Line
from kyusu.lattice._path cimport KNOWN, UNKNOWN, Path, Token
from kyusu.lattice._stage cimport Stage
from kyusu.lattice._unknown cimport categories_in
from kyusu.lexicon._lexicon cimport Cell, Lexicon, Table, address_of, pool_text

from kyusu.classify._atoms import ATOM_NAMES

cdef enum:
    MAX_LISTED_TAGS = 6
    SLIP_RATIO = 100
    MAX_LAZY_GROUPS = 64
    N_ASCII = 128
    ANY_GAP = 0x110000  # no character
    # The kinds of the features of a word's candidate tags, one for each position.
    CANDIDATE_FEATURE = 1
    ORDER_FEATURE = CANDIDATE_FEATURE + N_POSITIONS


cdef enum Pairing:
    LEFT_OVER = 1
    OPENS
    CLOSES


cdef enum Scope:
    UNKNOWN_WORDS
    AMBIGUOUS_WORDS  # and unknown ones
    ALL_WORDS

SCOPES = {"unknown": UNKNOWN_WORDS, "ambiguous": AMBIGUOUS_WORDS, "all": ALL_WORDS}


cdef class TagReader(Stage):
    """Gives the features of each word of a path, for training and for tagging."""

    cdef Describer describer
    cdef Templates templates
    cdef Scope scope
    cdef int candidate_reach  # how far to each side candidate tags are features; -1 for nowhere
    cdef bint doubts_spaces  # where every word stands apart, as ready-split words do
    cdef uint64_t* rows
    cdef size_t row_capacity
    cdef const Cell** cells  # by word: its entries in the lexicon, or NULL
    cdef size_t cell_capacity

    def __init__(self, Line line, options):
        super().__init__(line)
        self.describer = Describer(line)
        self.templates = Templates(options["features"], options["plain_features"], ATOM_NAMES)
        self.scope = SCOPES[options["scope"]]
        self.candidate_reach = min(options["candidate_reach"], REACH)
        self.doubts_spaces = options.get("doubts_spaces", False)

    def __dealloc__(self):
        free(self.rows)
        free(self.cells)

    cdef int begin(self, Path path) except -1 nogil:
        cdef size_t n_tokens = path.n_tokens, i
        cdef uint64_t used = 0, share
        cdef const Token* token
        cdef uint64_t* row
        reserve(&self.rows, &self.row_capacity, (n_tokens + 2 * REACH) * N_ATOMS, sizeof(uint64_t))
        reserve(&self.cells, &self.cell_capacity, n_tokens + 1, sizeof(void*))
        for i in range(N_POSITIONS):
            used |= self.templates.used[i]
        for i in range(n_tokens + 2 * REACH):
            describe_nothing(self.rows + i * N_ATOMS)
        for i in range(n_tokens):
            token = path.tokens + i
            self.cells[i] = self.describer.look_up(self.describer.spell(token), False)
            row = self.rows + (REACH + i) * N_ATOMS
            self.describer.describe_token(token, used, row)
        if used >> CAPITALS & 1:
            share = share_of_capitals(self.line, path)
            for i in range(REACH, REACH + n_tokens):
                self.rows[i * N_ATOMS + CAPITALS] = share
        if used >> PAIRING & 1:
            find_pairs(self.line, path, self.rows + REACH * N_ATOMS)
        if self.doubts_spaces and is_spaced_out(path):
            for i in range(REACH + 1, REACH + n_tokens):
                self.rows[(i - 1) * N_ATOMS + AFTER] = self.rows[i * N_ATOMS + BEFORE] = ANY_GAP
        return 0

    cdef bint is_in_scope(self, Path path, size_t index) noexcept nogil:
        if self.scope == UNKNOWN_WORDS:
            return path.tokens[index].status == UNKNOWN
        return self.scope == ALL_WORDS or self.describer.count_tags(self.cells[index]) != 1

    cdef void settle(self, size_t index, uint32_t tag) noexcept nogil:
        self.rows[(REACH + index) * N_ATOMS + CHOSEN] = tag

    cdef void read(self, size_t index, size_t n_tokens, Features* features) noexcept nogil:
        cdef const uint64_t* window = self.rows + index * N_ATOMS
        cdef const Cell* cell
        cdef int step
        cdef uint32_t order, tag
        clear(features)
        self.templates.apply(window, 0, self.templates.n_paired, features)
        for step in range(-self.candidate_reach, self.candidate_reach + 1):
            cell = self.cells[index + step] if index + step < n_tokens else NULL
            # A surface's entries are in order of frequency.
            for order in range(min(self.describer.count_tags(cell), <uint32_t>MAX_LISTED_TAGS)):
                tag = self.describer.tag_of(&self.tables.words.table, cell.first + order)
                add(features, CANDIDATE_FEATURE + REACH + step, tag)
                add(features, ORDER_FEATURE + REACH + step, tag * MAX_LISTED_TAGS + order)
        end_paired(features)
        self.templates.apply(window, self.templates.n_paired, self.templates.n_templates, features)


cdef uint64_t share_of_capitals(Line line, Path path) noexcept nogil:
    """Tell in four steps how many words have a capital: in a title, one says little of a word."""
    cdef size_t n_capitals = 0, n_small = 0, i
    cdef uint32_t initial
    for i in range(path.n_tokens):
        if path.tokens[i].start < path.tokens[i].end:
            initial = line.sentence.chars[path.tokens[i].start]
            n_capitals += to_lower(initial) != initial
            n_small += to_upper(initial) != initial
    return 1 + (n_capitals > 0) + (n_capitals > n_small) + (n_small == 0)


cdef void find_pairs(Line line, Path path, uint64_t* rows) noexcept nogil:
    """Tell whether a lone ASCII character opens a pair, closes one or is left over, as " does."""
    cdef uint64_t* opening[N_ASCII]
    cdef uint64_t* atom
    cdef const Token* token
    cdef uint32_t code
    cdef size_t i
    memset(opening, 0, sizeof(opening))
    for i in range(path.n_tokens):
        token, atom = path.tokens + i, rows + i * N_ATOMS + PAIRING
        code = line.sentence.chars[token.start] if token.end == token.start + 1 else N_ASCII
        if code >= N_ASCII:
            continue
        if opening[code] == NULL:
            atom[0], opening[code] = LEFT_OVER, atom
        else:
            opening[code][0], atom[0] = OPENS, CLOSES
            opening[code] = NULL


cdef bint is_spaced_out(Path path) noexcept nogil:
    cdef size_t i
    for i in range(1, path.n_tokens):
        if path.tokens[i - 1].end == path.tokens[i].start:
            return False
    return True


@cython.final
cdef class Tagger(TagReader):
    cdef Classifier classifier  # None for the most-frequent-tag baseline
    cdef Lexicon tags  # a word for each class, with that tag and no lemma
    cdef uint32_t* class_of  # by tag; NONE for a tag that is no class
    cdef uint16_t* listed
    # If there are any, a class's score is the sum of this many of the classifier's outputs.
    cdef size_t n_factors
    cdef const uint16_t* factors
    cdef uint32_t trusted_count  # a word seen this often takes none but its known tags
    cdef bint skips_slips  # nor one that it has less than once in SLIP_RATIO times
    cdef uint32_t rare_signs  # a set of categories; a word of those alone keeps its tag

    def __init__(self, Line line not None):
        file = line.tables.file
        options = file.json("tagger")
        super().__init__(line, options)
        self.tags = Lexicon(file, "tags")
        self.tags.check(line.tables.matrix.n_left_ids, line.tables.matrix.n_right_ids)
        if options["method"] != "most-frequent":
            self.classifier = Classifier(file, "tagger")
        self.n_factors = options["factors"]
        if self.n_factors:
            factors = file.array("tagger.factors", "H", self.n_factors * len(self.tags))
            self.factors = <const uint16_t*>address_of(factors)
        if not len(self.tags) or self.classifier and (
            max(factors) >= self.classifier.n_outputs
            if self.n_factors
            else self.classifier.n_classes != len(self.tags)
        ):
            raise file.damaged("its tagger and its tags do not match")
        self.trusted_count = options["trusted_count"]
        self.skips_slips = options.get("skips_slips", False)
        self.rare_signs = options.get("rare_signs", 0)
        resize(&self.class_of, self.describer.n_tags * sizeof(uint32_t))
        resize(&self.listed, len(self.tags) * sizeof(uint16_t))
        for tag in range(self.describer.n_tags):
            self.class_of[tag] = NONE
        for word in range(len(self.tags)):
            self.class_of[self.describer.tag_of(&self.tags.table, word)] = word

    def __dealloc__(self):
        free(self.class_of)
        free(self.listed)

    cdef int run(self, Path path) except -1 nogil:
        cdef size_t i
        cdef Token* token
        self.begin(path)
        for i in range(path.n_tokens):
            token = path.tokens + i
            if self.is_in_scope(path, i) and not self.is_given(token):
                self.retag(token, self.cells[i], self.decide(i, path.n_tokens))
                if token.own != NULL:
                    path.edit(token).features = pool_text(token.table.features, token.word)
            self.settle(i, self.describer.tag_of(token.table, token.word))
        return 0

    cdef bint is_given(self, const Token* token) noexcept nogil:
        return (
            token.table == self.tables.user_table
            or self.line.constraints.pattern_at(token.start) != NULL
            or not categories_in(self.line.classes + token.start, token.end - token.start)
            & ~self.rare_signs
        )

    cdef uint32_t decide(self, size_t index, size_t n_tokens) noexcept nogil:
        """Return a class, or NONE to leave the word as it is."""
        cdef const Cell* cell = self.cells[index]
        cdef uint32_t n_listed = 0, count = 0, n_seen, i, word, found
        cdef Features features
        for i in range(self.describer.count_tags(cell)):
            word = cell.first + i
            n_seen = self.describer.count_of(word)
            count += n_seen
            # The commonest tags come first, so `count` is nearly whole by the time of a rare one.
            if self.skips_slips and 0 < <uint64_t>n_seen * SLIP_RATIO < count:
                continue
            found = self.class_of[self.describer.tag_of(&self.tables.words.table, word)]
            if found != NONE and n_listed < self.tags.table.n_words:
                self.listed[n_listed] = found
                n_listed += 1
        if self.classifier is None:
            return self.listed[0] if n_listed else 0
        if cell != NULL and count >= self.trusted_count and n_listed < 2:
            return self.listed[0] if self.skips_slips and n_listed else NONE
        self.read(index, n_tokens, &features)
        if cell != NULL and count >= self.trusted_count:
            return self.choose(&features, self.listed, n_listed)
        return self.choose(&features, NULL, self.tags.table.n_words)

    cdef uint32_t choose(
        self, const Features* features, const uint16_t* classes, uint32_t n_classes
    ) noexcept nogil:
        if self.n_factors == 0:
            return self.classifier.choose(features, classes, n_classes)
        cdef const int32_t* outputs = self.score_factors(features, classes, n_classes)
        cdef int64_t highest = INT64_MIN, score
        cdef uint32_t best = 0, i, candidate
        cdef size_t k
        for i in range(n_classes):
            candidate, score = classes[i] if classes != NULL else i, 0
            for k in range(self.n_factors):
                score += outputs[self.factors[candidate * self.n_factors + k]]
            if score > highest:
                highest, best = score, candidate
        return best

    cdef const int32_t* score_factors(
        self, const Features* features, const uint16_t* classes, uint32_t n_classes
    ) noexcept nogil:
        """Sum only the groups of outputs that the classes need."""
        cdef uint32_t width = self.classifier.width, group, i
        cdef uint64_t summed = 0
        cdef size_t k
        if classes == NULL or self.classifier.n_outputs > MAX_LAZY_GROUPS * width:
            return self.classifier.score(features)
        self.classifier.load(features)
        for i in range(n_classes):
            for k in range(self.n_factors):
                group = self.factors[classes[i] * self.n_factors + k] // width
                if not summed >> group & 1:
                    summed |= <uint64_t>1 << group
                    self.classifier.sum_group(group)
        return self.classifier.sums

    cdef void retag(self, Token* token, const Cell* cell, uint32_t chosen) noexcept nogil:
        """Take the lexicon's entry with the chosen tag, for its lemma, if there is one."""
        if chosen == NONE:
            return
        cdef const Table* words = &self.tables.words.table
        cdef uint32_t tag = self.describer.tag_of(&self.tags.table, chosen), i
        token.table, token.word = &self.tags.table, chosen
        for i in range(cell.n_entries if cell != NULL else 0):
            if words.ids[cell.first + i].pos == tag:
                token.table, token.word, token.status = words, cell.first + i, KNOWN
                break


@cython.final
cdef class TagTeacher(TagReader):
    """Keeps an example for each word in scope, labelled with its class."""

    cdef Examples examples
    cdef list gold

    def __init__(self, Line line, options, Examples examples):
        super().__init__(line, options)
        self.examples = examples

    def expect(self, list words):
        """Take (tag, class or None) for each ready-split word of the sentence to come."""
        self.gold = words

    cdef int run(self, Path path) except -1 nogil:
        with gil:
            self.learn(path)
        return 0

    cdef learn(self, Path path):
        cdef Features features
        if len(self.gold) != path.n_tokens:
            return  # Normalization has merged two words.
        self.begin(path)
        for i, (tag, label) in enumerate(self.gold):
            if label is not None and self.is_in_scope(path, i):
                self.read(i, path.n_tokens, &features)
                self.examples.add(&features, label)
            self.settle(i, tag)
