"""The sections of a model as the C arrays that a search reads, and the check of their ids."""

cimport cython
from libc.stdint cimport UINT16_MAX, int16_t, uint8_t, uint16_t, uint32_t

from kyusu.lattice._own cimport own_features
from kyusu.lattice._pairs cimport Pairs
from kyusu.lexicon._lexicon cimport Cell, Lexicon, Text, address_of, lane_safe


@cython.final
cdef class Tables:
    """Sizes are checked here; ids are checked by `check`, which must pass before any search."""

    def __init__(self, file, settings, Lexicon user=None):
        self.file = file
        self.settings = settings
        self.words = Lexicon(file, "words")
        self.unknown = Lexicon(file, "unknown")
        self.user = user
        self.user_table = NULL if user is None else &user.table
        if user is not None and user.has("spares_runs"):
            self.runs = load_runs(user)
        if self.words.has("nfkc"):
            self.is_folded = <const uint8_t*>address_of(
                file.array("words.nfkc", "B", len(self.words))
            )
        if "guesses.cells" in file:
            self.guesses = Lexicon(file, "guesses")
        if "poc.cells" in file:
            self.poc = Lexicon(file, "poc")
            if len(self.poc) != WHOLE_WORD:
                raise file.damaged("it does not have four POC tags")
        if "pairs" in file:
            self.pairs = Pairs(file, settings.theta)
        try:
            self._load_matrix()
            if settings.unknown_rule == "shared runs":
                self._load_run_rules()
            self.max_group_chars = settings.max_grouping + 1
            self.unknown_step = <uint16_t>settings.unknown_step
            self.unknown_step_weight = <uint16_t>settings.unknown_step_weight
            for slot, (step, offset) in zip(range(N_CATEGORY_SLOTS), settings.unknown_length_costs):
                self.char_steps[slot], self.char_offsets[slot] = <uint16_t>step, <int>offset
            for slot, costs in zip(range(N_CATEGORY_SLOTS), settings.unknown_lengths):
                if not costs:
                    raise ValueError("a category has no lengths")
                for index in range(N_PRICED_LENGTHS):
                    self.length_costs[slot][index] = costs[min(index, len(costs) - 1)]
            for slot, categories in zip(range(N_CATEGORY_SLOTS), settings.apart):
                self.apart[slot] = categories
        except (LookupError, TypeError, ValueError, OverflowError) as error:
            raise file.damaged("its sizes cannot be read") from error
        # The unknown words are few, and their trie is walked right here.
        self.unknown.check(self.matrix.n_left_ids, self.matrix.n_right_ids)
        cdef const Cell* cell
        for category in range(N_CATEGORY_SLOTS):
            cell = self.unknown.find(chr(category))
            if cell != NULL:
                self.unknown_cells[category] = cell[0]

        classes = file.array("classes.table", "I")
        if not classes:
            raise file.damaged("it has no character classes")
        self.classes = <const uint32_t*>address_of(classes)
        self.last_code_point = len(classes) - 1
        self.space_categories = classes[min(ord(" "), self.last_code_point)] & CATEGORY_SET
        if self.unknown_by_shared_runs:
            self.space_categories = GAP

        self.boundary_bytes = settings.bos_features.encode(errors="replace")
        self.boundary = own_features(Text(self.boundary_bytes, len(self.boundary_bytes)))
        self.has_apart, self.whole_numbers = any(settings.apart), settings.whole_numbers
        self.longest_wins_ties = settings.ties == "longest"
        self.unknown_by_runs = settings.unknown_rule == "runs"
        # Guesses speak only of words that the lexicon lacks.
        self.known_hides_unknown = self.poc is None and (
            self.guesses is not None or self.unknown_by_runs and settings.known_hides_run
        )
        self.space_splits_words = settings.space_splits_words

    cdef int _load_run_rules(self) except -1:
        self.unknown_by_shared_runs = True
        self.run_rules = self.settings.extras["runs"]
        for number, category in zip(range(N_CATEGORIES), self.file.json("classes")):
            self.categories[number] = category
        return 0

    cdef int _load_matrix(self) except -1:
        cdef Matrix* matrix = &self.matrix
        shape = self.file.json("matrix")
        matrix.n_left_ids = <uint16_t>shape["left_ids"]
        matrix.n_right_ids = <uint16_t>shape["right_ids"]
        matrix.first_branching = <uint16_t>shape["first_branching"]
        matrix.has_forbidden = shape["has_forbidden"]
        if not (0 < matrix.first_branching <= matrix.n_left_ids and matrix.n_right_ids > 0):
            raise self.file.damaged("its matrix has no cell for the sentence boundary")
        cdef size_t n_rows = matrix.n_right_ids
        cdef size_t n_branching = matrix.n_left_ids - matrix.first_branching
        costs = self.file.array("matrix.costs", "h", n_rows * matrix.n_left_ids)
        # A spare lane of the search may hold any left id.
        self.cost_bytes = lane_safe(self.file, costs, (UINT16_MAX + 1) * sizeof(int16_t))
        matrix.costs = <const int16_t*>address_of(self.cost_bytes)
        matrix.branches = <const uint16_t*>address_of(
            self.file.array("matrix.branches", "H", n_branching * n_rows)
        )
        return 0

    def check(self):
        """Raise unless every id that a search follows is in range."""
        cdef const Matrix* matrix = &self.matrix
        cdef size_t i, n_branching = matrix.n_left_ids - matrix.first_branching
        cdef bint sound = True
        listed = Lexicon(self.file, "listed") if "listed.cells" in self.file else None
        for lexicon in self.words, self.guesses, self.poc, listed:
            if lexicon is not None:
                lexicon.check(matrix.n_left_ids, matrix.n_right_ids)
        for i in range(n_branching * matrix.n_right_ids):
            sound &= matrix.branches[i] < matrix.n_right_ids
        for i in range(self.last_code_point + 1):
            sound &= self.unknown_cells[primary_of(self.classes[i])].n_live > 0
        sound &= self.unknown_cells[0].n_live > 0 or not self.unknown_by_shared_runs
        for name, n_ids in ("left_map", matrix.n_left_ids), ("right_map", matrix.n_right_ids):
            sound &= set(self.file.array(f"matrix.{name}", "H")) == set(range(n_ids))
        if not sound:
            raise self.file.damaged("a state or a category is out of range")


cdef Runs load_runs(Lexicon user) except *:
    spared_by = user.file.array("words.spares_runs", "B", user.table.n_words)
    alphabets = user.file.array("alphabets", "B")
    if not alphabets:
        raise user.file.damaged("it has no alphabets")
    return Runs(
        <const uint8_t*>address_of(spared_by),
        <const uint8_t*>address_of(alphabets),
        len(alphabets) - 1,
    )
