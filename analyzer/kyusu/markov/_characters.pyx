"""The character model: maximum entropy over each character's position in its word.

Nakagawa (2004) uses it for the emissions of POC nodes, by equation 6.
"""

cimport cython
from libc.math cimport INFINITY, exp, log
from libc.stdint cimport int16_t, int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free

from kyusu._native cimport reserve
from kyusu.classify._classifier cimport Classifier
from kyusu.classify._examples cimport Examples
from kyusu.classify._features cimport MAX_FEATURES, Features, add, clear
from kyusu.classify._templates cimport N_POSITIONS, REACH, Templates
from kyusu.lattice._constraints cimport FORCED, INSIDE, is_forced
from kyusu.lattice._line cimport APART, JOINED, CharCosts, Line, cuts_run, is_space
from kyusu.lattice._stage cimport Stage
from kyusu.lattice._tables cimport BEGIN, END, INTERIOR, SINGLE, primary_of
from kyusu.lexicon._lexicon cimport Lexicon, Table, address_of, child_of
from kyusu.markov._links cimport mark_links
from kyusu.text._sentence cimport char_offset, is_joined

LISTED_ATOMS = ("starts", "ends", "crosses")
ATOM_NAMES = ("char", "type", "repeat", "link", *LISTED_ATOMS)

cdef enum:
    LINK = 3
    STARTS = 4
    ENDS = 5
    CROSSES = 6
    N_ATOMS = 7
    MAX_LISTED_LENGTH = 9  # longer words count as this long
    N_TAGS = 4
    N_HISTORIES = N_TAGS * N_TAGS  # the tag before last, then the last
    OPENING_HISTORY = SINGLE * N_TAGS + SINGLE
    LAST_TAG_FEATURE = 1
    HISTORY_FEATURE = 2
    BATCH = 32  # characters whose weights are fetched together
    STEPS = 128  # in a unit of the tables of exp and log
    N_EXPS = 8 * STEPS

# No character's cost exceeds this many nats, so one surprise cannot outweigh a sentence.
cdef float MAX_NATS = 30


@cython.final
cdef class Reader:
    """Makes the features of each character of a line."""

    cdef Line line
    cdef Templates templates
    cdef Lexicon listed  # the words of `--lexicon`, if a template reads them
    cdef bint reads_links
    cdef uint64_t* rows
    cdef size_t capacity

    def __init__(self, Line line not None, templates):
        self.line = line
        self.templates = Templates([], templates, ATOM_NAMES)
        if "listed.cells" in line.tables.file:
            self.listed = Lexicon(line.tables.file, "listed")
        self.reads_links = any(self.templates.used[i] >> LINK & 1 for i in range(N_POSITIONS))

    def __dealloc__(self):
        free(self.rows)

    cdef int begin_line(self) except -1 nogil:
        cdef size_t n_units = self.line.sentence.n_units, i
        cdef const uint32_t* chars = self.line.sentence.chars
        reserve(&self.rows, &self.capacity, (n_units + 2 * REACH) * N_ATOMS, sizeof(uint64_t))
        cdef uint64_t* row = self.rows + REACH * N_ATOMS
        for i in range(REACH * N_ATOMS):
            self.rows[i] = row[n_units * N_ATOMS + i] = 0
        for i in range(n_units):
            row[0] = chars[i] + 1
            row[1] = primary_of(self.line.classes[i]) + 1
            row[2] = 1 + (i > 0 and chars[i] == chars[i - 1])
            row[2] += 2 * (i > 1 and chars[i] == chars[i - 2])
            row[<int>LINK] = 0
            row[<int>STARTS] = row[<int>ENDS] = row[<int>CROSSES] = 1
            row += N_ATOMS
        if self.reads_links:
            mark_links(chars, n_units, self.rows + REACH * N_ATOMS + LINK, N_ATOMS)
        for i in range(n_units if self.listed is not None else 0):
            self.mark_listed_words(i)
        return 0

    cdef void mark_listed_words(self, size_t start) noexcept nogil:
        """Note the longest word that starts with a unit, ends with it, and runs on into it."""
        cdef uint64_t* rows = self.rows + REACH * N_ATOMS
        cdef uint64_t length = 1
        cdef uint32_t cell = 0
        cdef size_t unit, last = start
        for unit in range(start, self.line.sentence.n_units):
            cell = child_of(&self.listed.table, cell, self.line.sentence.chars[unit])
            if cell == 0:
                break
            if self.listed.table.cells[cell].n_entries:
                last, length = unit, min(unit - start + 1, <size_t>MAX_LISTED_LENGTH)
                rows[unit * N_ATOMS + ENDS] = max(rows[unit * N_ATOMS + ENDS], length)
        rows[start * N_ATOMS + STARTS] = length
        for unit in range(start + 1, last + 1):
            rows[unit * N_ATOMS + CROSSES] = max(rows[unit * N_ATOMS + CROSSES], length)

    cdef inline void read(self, size_t unit, Features* features) noexcept nogil:
        clear(features)
        self.templates.apply(self.rows + unit * N_ATOMS, 0, self.templates.n_templates, features)

    def add_examples(self, str text, spans, bint with_history, Examples examples):
        """Add an example for each unit of each word, given as (start, end, _) in code points."""
        cdef bytes encoded = text.encode()
        cdef Features features
        cdef uint32_t unit = 0, first, start, end, history = OPENING_HISTORY, tag
        cdef bint is_last
        sentence = self.line.sentence
        sentence.load(encoded, len(encoded))
        self.line.classify()
        self.begin_line()
        for start, end, _ in spans:
            while unit < sentence.n_units and char_offset(sentence, unit) < start:
                unit += 1
            first = unit
            while unit < sentence.n_units and char_offset(sentence, unit) < end:
                is_last = char_offset(sentence, unit + 1) >= end
                if unit == first:
                    tag = SINGLE if is_last else BEGIN
                else:
                    tag = END if is_last else INTERIOR
                self.read(unit, &features)
                if with_history:
                    add_history(&features, history)
                examples.add(&features, tag)
                history = history % N_TAGS * N_TAGS + tag
                unit += 1


cdef inline void add_history(Features* features, uint32_t history) noexcept nogil:
    add(features, LAST_TAG_FEATURE, history % N_TAGS)
    add(features, HISTORY_FEATURE, history)


cdef float EXPS[N_EXPS + 1]  # exp(-x), and 0 for the last
cdef float LOGS[(N_TAGS - 1) * STEPS + 2]  # log(1 + x)
for step in range(N_EXPS):
    EXPS[step] = exp(-<double>step / STEPS)
for step in range((N_TAGS - 1) * STEPS + 2):
    LOGS[step] = log(1 + <double>step / STEPS)


cdef inline void to_nats(const int32_t* sums, float scale, float* nats) noexcept nogil:
    """Turn the classifier's outputs into each tag's negative log probability."""
    cdef int32_t highest = max(sums[0], sums[1], sums[2], sums[3])
    cdef float total = -1
    cdef size_t tag
    for tag in range(N_TAGS):
        nats[tag] = min(scale * (<int64_t>highest - sums[tag]), MAX_NATS)
        total += EXPS[min(<int>(nats[tag] * STEPS + 0.5), N_EXPS)]
    total = LOGS[<int>(total * STEPS + 0.5)]
    for tag in range(N_TAGS):
        nats[tag] += total


cdef class CharacterStage(Stage):
    cdef Reader reader
    cdef Classifier classifier
    cdef dict options

    def __init__(self, Line line):
        super().__init__(line)
        self.options = self.tables.file.json("characters")
        self.reader = Reader(line, self.options["features"])
        self.classifier = Classifier(self.tables.file, "characters")
        if self.classifier.n_outputs != N_TAGS or self.classifier.width != N_TAGS:
            raise self.tables.file.damaged("its character model does not have four tags")


@cython.final
cdef class CharacterCosts(CharacterStage):
    """Gives the lattice each character's cost in each position."""

    cdef const int16_t* priors  # by code point: the cost of its being in an unknown word
    cdef size_t last_code_point
    cdef float emission_factor
    cdef float spelling_factor
    cdef float sure_nats

    def __init__(self, Line line):
        super().__init__(line)
        priors = self.tables.file.array("characters.priors", "h")
        self.emission_factor = self.options["emission_factor"]
        self.spelling_factor = self.options["spelling_factor"]
        self.sure_nats = self.options["sure"] or INFINITY
        if not (priors and -1e5 < self.emission_factor < 1e5 and 0 <= self.spelling_factor < 1e5):
            raise self.tables.file.damaged("its character model is out of range")
        self.priors = <const int16_t*>address_of(priors)
        self.last_code_point = len(priors) - 1
        line.has_char_costs, line.capacity = True, 0

    cdef int prepare(self) except -1 nogil:
        cdef size_t n_units = self.line.sentence.n_units, batch, first, n_chars, i, tag
        cdef const uint32_t* chars = self.line.sentence.chars
        cdef uint32_t slots[BATCH * MAX_FEATURES]
        cdef int32_t sums[BATCH * N_TAGS]
        cdef float nats[N_TAGS]
        cdef float ending = 0, going_on = 0  # the nats of each, for the unit before
        cdef float scale = self.classifier.scale
        cdef int64_t interior = 0
        cdef int32_t prior
        cdef CharCosts* costs
        self.reader.begin_line()
        for batch in range((n_units + BATCH - 1) // BATCH):
            first = batch * BATCH
            n_chars = min(n_units - first, <size_t>BATCH)
            self.reader.templates.find_slots(
                self.reader.rows + first * N_ATOMS, N_ATOMS, n_chars, self.classifier.bits, slots
            )
            self.classifier.score_rows(slots, n_chars, self.reader.templates.n_templates, sums)
            for i in range(first, first + n_chars):
                to_nats(sums + (i - first) * N_TAGS, scale, nats)
                prior = self.priors[min(<size_t>chars[i], self.last_code_point)]
                costs = self.line.char_costs + i
                for tag in range(N_TAGS):
                    costs.emission[tag] = prior + <int32_t>(self.emission_factor * nats[tag])
                    costs.spelling[tag] = <int32_t>(self.spelling_factor * nats[tag])
                costs.interior_before = interior
                interior += costs.spelling[<int>INTERIOR]
                if i:
                    self.settle(
                        i,
                        ending + min(nats[<int>BEGIN], nats[<int>SINGLE]),
                        going_on + min(nats[<int>INTERIOR], nats[<int>END]),
                    )
                ending = min(nats[<int>END], nats[<int>SINGLE])
                going_on = min(nats[<int>BEGIN], nats[<int>INTERIOR])
        self.line.has_joins = True
        if self.tables.user_table != NULL:
            self.free_user_words()
        return 0

    cdef inline void settle(self, size_t position, float apart, float joined) noexcept nogil:
        """Spare the search the words that the characters on both sides of a position rule out."""
        cdef bint may_join = not (
            is_space(self.line, position)
            | is_space(self.line, position - 1)
            | is_forced(self.line.constraints, position)
        )
        cdef uint8_t* marks = self.line.marks
        marks[position] |= JOINED * (may_join & (apart > 2 * self.sure_nats))
        marks[position] |= APART * (joined > 2 * self.sure_nats)

    cdef void free_user_words(self) noexcept nogil:
        """The model has never seen a user's word, so it must not rule out that word's ends."""
        cdef const Table* user = self.tables.user_table
        cdef uint32_t n_units = self.line.sentence.n_units, start, unit, cell
        for start in range(n_units):
            cell = 0
            for unit in range(start, n_units):
                cell = child_of(user, cell, self.line.sentence.chars[unit])
                if cell == 0:
                    break
                if user.cells[cell].n_entries and not cuts_run(
                    self.line, user.cells[cell].first, start, unit + 1
                ):
                    self.unsettle(start)
                    self.unsettle(unit + 1)

    cdef inline void unsettle(self, uint32_t position) noexcept nogil:
        cdef uint8_t* marks = self.line.marks
        if not is_joined(self.line.sentence, position):
            marks[position] &= ~JOINED


@cython.final
cdef class CharacterTagging(CharacterStage):
    """The paper's baseline: the likeliest tags, each given the two before it, fix the words."""

    cdef int32_t history_sums[N_HISTORIES][N_TAGS]
    cdef uint8_t* earlier  # by unit and history: the history before it on its best path
    cdef size_t capacity

    def __init__(self, Line line):
        super().__init__(line)
        cdef Features features
        cdef const int32_t* sums
        for history in range(N_HISTORIES):
            clear(&features)
            add_history(&features, history)
            sums = self.classifier.score(&features)
            for tag in range(N_TAGS):
                self.history_sums[history][tag] = sums[tag]

    def __dealloc__(self):
        free(self.earlier)

    cdef int prepare(self) except -1 nogil:
        if self.line.constraints.active:
            return 0
        cdef size_t n_units = self.line.sentence.n_units, i, history
        cdef double totals[N_HISTORIES]
        reserve(&self.earlier, &self.capacity, n_units * N_HISTORIES + 1, 1)
        for history in range(N_HISTORIES):
            totals[history] = 0 if history == OPENING_HISTORY else INFINITY
        self.reader.begin_line()
        for i in range(n_units):
            self.advance(i, totals)
        history = 0
        for i in range(N_HISTORIES):
            history = i if totals[i] < totals[history] else history
        self.line.constraints.clear()
        for i in range(n_units, 0, -1):
            self.line.constraints.positions[i].boundary = FORCED if ends_word(history) else INSIDE
            history = self.earlier[(i - 1) * N_HISTORIES + history]
        self.line.constraints.finish()
        return 0

    cdef void advance(self, size_t unit, double* totals) noexcept nogil:
        cdef bint may_end = not self.line.marks[unit + 1] & JOINED
        cdef bint must_end = may_end and (
            unit + 1 == self.line.sentence.n_units
            or is_space(self.line, unit)
            or is_space(self.line, unit + 1)
        )
        cdef Features features
        cdef double next_totals[N_HISTORIES]
        cdef int32_t sums[N_TAGS]
        cdef float nats[N_TAGS]
        cdef size_t history, tag, after
        self.reader.read(unit, &features)
        cdef const int32_t* own = self.classifier.score(&features)
        for history in range(N_HISTORIES):
            next_totals[history] = INFINITY
            self.earlier[unit * N_HISTORIES + history] = 0
        for history in range(N_HISTORIES):
            if totals[history] == INFINITY:
                continue
            for tag in range(N_TAGS):
                sums[tag] = own[tag] + self.history_sums[history][tag]
            to_nats(sums, self.classifier.scale, nats)
            for tag in range(N_TAGS):
                after = history % N_TAGS * N_TAGS + tag
                if (
                    ends_word(history) == (tag == BEGIN or tag == SINGLE)
                    and (may_end if ends_word(tag) else not must_end)
                    and totals[history] + nats[tag] < next_totals[after]
                ):
                    next_totals[after] = totals[history] + nats[tag]
                    self.earlier[unit * N_HISTORIES + after] = history
        for history in range(N_HISTORIES):
            totals[history] = next_totals[history]


cdef inline bint ends_word(size_t history) noexcept nogil:
    return history % N_TAGS == END or history % N_TAGS == SINGLE
