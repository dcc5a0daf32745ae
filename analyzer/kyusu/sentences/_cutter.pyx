"""Judge each gap between two runs of a line: does a sentence end there?

A run is a stretch of letters or digits of one script, or of one repeated symbol. The line is not
analyzed first, so that its words are found once only, sentence by sentence.
"""

cimport cython
from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memmove, memset

from kyusu._native cimport reserve
from kyusu.classify._atoms cimport (
    LOWER, N_ATOMS, PREFIX1, PREFIX2, SHAPE, SUFFIX1, SUFFIX2, SUFFIX3, SUFFIX4, Describer
)
from kyusu.classify._classifier cimport Classifier
from kyusu.classify._examples cimport Examples
from kyusu.classify._features cimport Features, add, clear
from kyusu.classify._templates cimport N_POSITIONS, REACH, Templates
from kyusu.lattice._line cimport JOINED, Line, is_space
from kyusu.lattice._tables cimport CATEGORY_SET, Tables, primary_of
from kyusu.lexicon._lexicon cimport Cell, address_of
from kyusu.text._hashing cimport mix, mix3
from kyusu.text._sentence cimport char_offset


cdef extern from "Python.h" nogil:
    bint is_alphanumeric "Py_UNICODE_ISALNUM"(uint32_t code_point)
    bint is_white "Py_UNICODE_ISSPACE"(uint32_t code_point)


# What templates can ask of a run, in the order of ATOM_NAMES.
cdef enum RunAtom:
    TEXT
    KIND
    HEAD1
    HEAD2
    TAIL1
    TAIL2
    TAIL3
    TAIL4
    TAG
    CASE
    SPACED
    RULE
    # Of the sentence so far and the text to come; they are set at position 0 alone.
    BEHIND
    AHEAD
    OPENER
    OPENER_KIND
    LAST_END
    NEXT_END
    N_RUN_ATOMS

ATOM_NAMES = (
    "lower", "kind", "prefix1", "prefix2", "suffix1", "suffix2", "suffix3", "suffix4", "tag",
    "case", "spaced", "rule", "behind", "ahead", "opener", "opener_kind", "last_end", "next_end",
)

cdef enum:
    # The traits of a gap are its pair of categories, and the symbol on each side if there is one.
    N_TRAITS = 3
    N_TRAIT_SLOTS = 1 << 14
    DESCRIBED = 1 << LOWER | 1 << SHAPE | 1 << PREFIX1
    # A tag is read only of a word that the corpus has this often.
    MIN_COUNT = 2
    # Fewer runs than this, stuck to the end of a sentence, are a tail of it.
    MIN_RUNS = 3


cdef struct Run:
    uint32_t start  # in the line's units
    uint32_t end
    uint32_t next_ruled  # the first later run before which the rules cut, or the number of runs
    bint is_ruled  # the rules cut before it


cdef struct Progress:
    # The sentence so far.
    uint32_t first_run
    uint64_t opener
    uint64_t opener_kind
    uint64_t last_end  # the kind of the run that ended the one before
    uint64_t tags  # a bit for each tag in it, modulo 64


cdef class Reader:
    """Gives each gap's features to `decide`. Offsets count code points of the line."""

    cdef Line line
    cdef Describer describer
    cdef Templates templates
    cdef const uint8_t* usual  # by trait: whether sentences of the corpus end at such gaps
    cdef uint32_t own_count  # how much of a word's count is the present text's own
    cdef Run* runs
    cdef size_t n_runs
    cdef size_t capacity
    cdef uint64_t window[N_POSITIONS * N_RUN_ATOMS]

    def __init__(self, Tables tables, options):
        self.line = Line(tables, "marks")
        self.describer = Describer(self.line)
        self.templates = Templates([], options["features"], ATOM_NAMES)

    def __dealloc__(self):
        free(self.runs)

    def cuts(self, str text, list ruled):
        """Return where the sentences after the first start. `ruled` is what the rules say."""
        cdef bytes encoded = text.encode("utf-8", "surrogatepass")
        cdef Progress progress
        cdef uint64_t* here = self.window + REACH * N_RUN_ATOMS
        cdef size_t index
        cdef list found = []
        self.line.sentence.load(encoded, len(encoded))
        self.line.classify()
        self.find_runs(ruled)
        memset(self.window, 0, sizeof(self.window))
        memset(&progress, 0, sizeof(progress))
        for index in range(REACH):
            self.take_in(index)
        for index in range(self.n_runs):
            self.take_in(index + REACH)
            if index and self.judge(index, &progress):
                found.append(self.offset_of(index))
                progress.first_run, progress.last_end = index, (here - N_RUN_ATOMS)[<int>KIND]
            if index == progress.first_run:
                progress.opener, progress.opener_kind = here[<int>TEXT], here[<int>KIND]
                progress.tags = 0
            progress.tags |= <uint64_t>1 << here[<int>TAG] % 64
        return found

    cdef int decide(self, size_t index, const Features* features) except -1:
        """Tell whether a sentence starts at a run. Without features the corpus has no such gap."""
        raise NotImplementedError

    cdef uint32_t offset_of(self, size_t index) noexcept:
        return char_offset(self.line.sentence, self.runs[index].start)

    cdef void find_traits(self, size_t index, uint32_t* traits) noexcept:
        cdef Run before = self.runs[index - 1], after = self.runs[index]
        cdef const uint32_t* classes = self.line.classes
        cdef uint32_t last = classes[before.end - 1], first = classes[after.start]
        cdef uint64_t pair = mix(primary_of(last), primary_of(first))
        traits[0] = mix3(0, pair, before.end < after.start) % N_TRAIT_SLOTS
        traits[1] = mix(1, self.symbol_of(index - 1)) % N_TRAIT_SLOTS
        traits[2] = mix(2, self.symbol_of(index)) % N_TRAIT_SLOTS

    cdef uint32_t symbol_of(self, size_t index) noexcept:
        """Return 0 for a run of letters or digits."""
        cdef uint32_t first = self.line.sentence.chars[self.runs[index].start]
        return 0 if is_alphanumeric(first) else first

    cdef int find_runs(self, list ruled) except -1:
        cdef Line line = self.line
        cdef uint32_t unit, offset, next_ruled
        cdef Py_ssize_t n_passed = 0, index
        cdef uint64_t cut = ruled[0] if ruled else -1
        cdef bint is_ruled
        self.n_runs = 0
        for unit in range(line.sentence.n_units):
            if line.marks[unit] & JOINED and self.n_runs and self.runs[self.n_runs - 1].end == unit:
                self.runs[self.n_runs - 1].end += 1
                continue
            if is_space(line, unit) or is_white(line.sentence.chars[unit]):
                continue
            offset, is_ruled = char_offset(line.sentence, unit), False
            while cut <= offset:
                n_passed += 1
                cut, is_ruled = ruled[n_passed] if n_passed < len(ruled) else -1, True
            if self.n_runs and not is_ruled and goes_on(line, self.runs + self.n_runs - 1, unit):
                self.runs[self.n_runs - 1].end += 1
                continue
            reserve(&self.runs, &self.capacity, self.n_runs + 1, sizeof(Run))
            self.runs[self.n_runs] = Run(unit, unit + 1, 0, is_ruled)
            self.n_runs += 1
        next_ruled = self.n_runs
        for index in range(<Py_ssize_t>self.n_runs - 1, -1, -1):
            self.runs[index].next_ruled = next_ruled
            next_ruled = index if self.runs[index].is_ruled else next_ruled
        return 0

    cdef void take_in(self, size_t index) noexcept:
        """Move the window on by one, and describe the run that comes into it."""
        cdef uint64_t* row = self.window + (N_POSITIONS - 1) * N_RUN_ATOMS
        cdef uint64_t atoms[N_ATOMS]
        memmove(self.window, self.window + N_RUN_ATOMS, (row - self.window) * sizeof(uint64_t))
        memset(row, 0, N_RUN_ATOMS * sizeof(uint64_t))
        if index >= self.n_runs:
            return
        cdef Run run = self.runs[index]
        self.describer.describe(run.start, run.end, NULL, 0, DESCRIBED, atoms)
        row[<int>TEXT] = atoms[<int>LOWER]
        row[<int>KIND] = atoms[<int>PREFIX2] if self.symbol_of(index) else atoms[<int>SHAPE]
        row[<int>HEAD1], row[<int>HEAD2] = atoms[<int>PREFIX1], atoms[<int>PREFIX2]
        row[<int>TAIL1], row[<int>TAIL2] = atoms[<int>SUFFIX1], atoms[<int>SUFFIX2]
        row[<int>TAIL3], row[<int>TAIL4] = atoms[<int>SUFFIX3], atoms[<int>SUFFIX4]
        row[<int>SPACED] = index == 0 or self.runs[index - 1].end < run.start
        row[<int>RULE] = run.is_ruled
        self.look_up(run, row)

    cdef void look_up(self, Run run, uint64_t* row) noexcept:
        """Give a run its commonest tag, and say how often it is written so and in lower case."""
        cdef const Cell* written = self.describer.find(run.start, run.end, False)
        cdef const Cell* lowered = self.describer.find(run.start, run.end, True)
        cdef uint32_t n_written = self.count_of(written), n_lowered = 0, tag
        n_written -= min(n_written, self.own_count)
        if lowered != written:
            n_lowered = self.count_of(lowered)
        row[<int>CASE] = 1 + 16 * roughly(n_lowered, 4) + roughly(n_written, 4)
        if max(n_written, n_lowered) >= MIN_COUNT:
            written = written if n_written > n_lowered else lowered
            tag = self.describer.tag_of(&self.line.tables.words.table, written.first)
            row[<int>TAG] = 1 + self.describer.parts[tag].pos

    cdef uint32_t count_of(self, const Cell* cell) noexcept:
        return 0 if cell == NULL else self.describer.count_of(cell.first)

    cdef int judge(self, size_t index, const Progress* progress) except -1:
        cdef uint32_t traits[N_TRAITS]
        self.find_traits(index, traits)
        if not (self.usual[traits[0]] and self.usual[traits[1]] and self.usual[traits[2]]):
            return self.decide(index, NULL)
        cdef uint64_t* here = self.window + REACH * N_RUN_ATOMS
        cdef uint32_t next_ruled = self.runs[index].next_ruled, tag
        cdef Features features
        here[<int>BEHIND] = roughly(index - progress.first_run, 2)
        here[<int>AHEAD] = roughly(next_ruled - index, 2)
        here[<int>OPENER], here[<int>OPENER_KIND] = progress.opener, progress.opener_kind
        here[<int>LAST_END] = progress.last_end
        here[<int>NEXT_END] = self.symbol_of(next_ruled - 1)
        clear(&features)
        self.templates.apply(self.window, 0, self.templates.n_templates, &features)
        # Whether there has been a verb, in whatever way the corpus names one.
        for tag in range(64):
            if progress.tags >> tag & 1:
                add(&features, mix(here[<int>RULE], 0), tag)
        return self.decide(index, &features)


@cython.final
cdef class Cutter(Reader):
    """The model's own. It is for one thread at a time."""

    cdef Classifier classifier
    cdef double keep_above  # the log odds from which a cut of the rules stands
    cdef double add_above  # and those from which one is added
    cdef double tight_above  # the same where there is neither a space nor a symbol

    def __init__(self, Tables tables):
        options = tables.file.json("sentences")
        super().__init__(tables, options)
        self.classifier = Classifier(tables.file, "sentences")
        if self.classifier.n_outputs != 2:
            raise tables.file.damaged("its classifier of sentence ends does not have two classes")
        self.keep_above, self.add_above = options["keep_above"], options["add_above"]
        self.tight_above = options["tight_above"]
        self.usual = <const uint8_t*>address_of(
            tables.file.array("sentences.traits", "B", N_TRAIT_SLOTS)
        )

    cdef int decide(self, size_t index, const Features* features) except -1:
        if features == NULL:
            return self.runs[index].is_ruled
        cdef const int32_t* sums = self.classifier.score(features)
        cdef double log_odds = (sums[True] - sums[False]) * self.classifier.scale
        if self.runs[index].is_ruled:
            return log_odds > self.keep_above
        if self.runs[index - 1].end < self.runs[index].start or self.symbol_of(index - 1):
            return log_odds > self.add_above
        return log_odds > self.tight_above and self.runs[index].next_ruled - index >= MIN_RUNS


@cython.final
cdef class Teacher(Reader):
    """Reads lines whose sentences are known, from the corpus that the model was trained on.

    Without `examples` it counts the ends that have each trait. With them, it adds one for each gap
    whose traits are all `usual`.
    """

    cdef readonly list n_ends
    cdef Examples examples
    cdef bytes marked
    cdef list starts  # still to come, last first

    def __init__(self, Tables tables, options, Examples examples=None, bytes usual=None):
        super().__init__(tables, options)
        self.own_count = 1
        self.n_ends = [0] * N_TRAIT_SLOTS
        self.examples = examples
        self.marked = bytes(N_TRAIT_SLOTS) if examples is None else usual
        if len(self.marked) != N_TRAIT_SLOTS:
            raise ValueError("there must be a mark for each trait")
        self.usual = self.marked

    def read(self, str text, list ruled, list starts):
        self.starts = starts[::-1]
        self.cuts(text, ruled)

    cdef int decide(self, size_t index, const Features* features) except -1:
        cdef int32_t is_start = False
        cdef uint32_t traits[N_TRAITS]
        cdef uint32_t offset = self.offset_of(index)
        while self.starts and <uint32_t>self.starts[len(self.starts) - 1] <= offset:
            # One that lies inside the run before cannot be found.
            is_start = self.starts.pop() >= char_offset(
                self.line.sentence, self.runs[index - 1].end
            )
        if is_start:
            self.find_traits(index, traits)
            for i in range(N_TRAITS):
                self.n_ends[traits[i]] += 1
        if features != NULL:
            self.examples.add(features, is_start)
        return is_start


cdef inline bint goes_on(Line line, const Run* run, uint32_t unit) noexcept:
    cdef const uint32_t* chars = line.sentence.chars
    if run.end != unit:
        return False
    if not is_alphanumeric(chars[run.start]):
        return chars[unit] == chars[run.start]
    return line.classes[unit] & line.classes[run.start] & CATEGORY_SET != 0


cdef inline uint32_t roughly(uint64_t count, uint32_t base) noexcept:
    """Return how many digits a count has in some base."""
    cdef uint32_t n_digits = 0
    while count and n_digits < 15:
        count //= base
        n_digits += 1
    return n_digits
