"""The sections of a model as the C arrays that a search reads, and the check of their ids."""

cimport cython
from libc.stdint cimport int16_t, uint16_t, uint32_t

from kyusu.lattice._pairs cimport Pairs
from kyusu.lexicon._lexicon cimport Cell, Lexicon, Text, address_of


@cython.final
cdef class Tables:
    """Sizes are checked here; ids are checked by `check`, which must pass before any search."""

    def __init__(self, file, settings, Lexicon user=None):
        self.file = file
        self.settings = settings
        self.words = Lexicon(file, "words")
        self.unknown = Lexicon(file, "unknown")
        self.user = user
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
            self.max_group_chars = settings.max_grouping + 1
            self.unknown_step = <uint16_t>settings.unknown_step
            self.unknown_step_weight = <uint16_t>settings.unknown_step_weight
            for slot, (step, offset) in zip(range(N_CATEGORY_SLOTS), settings.unknown_length_costs):
                self.char_steps[slot], self.char_offsets[slot] = <uint16_t>step, <int>offset
        except (KeyError, TypeError, ValueError, OverflowError) as error:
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
        self.space_categories = class_of(self, ord(" ")) & CATEGORY_SET

        self.boundary_bytes = settings.bos_features.encode(errors="replace")
        self.boundary_features = Text(self.boundary_bytes, len(self.boundary_bytes))
        self.prices_length = bool(settings.unknown_step or settings.unknown_length_costs)
        self.longest_wins_ties = settings.ties == "longest"
        self.unknown_by_runs = settings.unknown_rule == "runs"
        self.known_hides_run = settings.known_hides_run
        self.space_splits_words = settings.space_splits_words

    cdef int _load_matrix(self) except -1:
        cdef Matrix* matrix = &self.matrix
        shape = self.file.json("matrix")
        matrix.n_left_ids = <uint16_t>shape["left_ids"]
        matrix.n_right_ids = <uint16_t>shape["right_ids"]
        matrix.first_branching = <uint16_t>shape["first_branching"]
        matrix.n_slack_ids = <uint16_t>shape["slack_ids"]
        matrix.has_forbidden = shape["has_forbidden"]
        if not (0 < matrix.first_branching <= matrix.n_left_ids and matrix.n_right_ids > 0):
            raise self.file.damaged("its matrix has no cell for the sentence boundary")
        cdef size_t n_rows = matrix.n_right_ids, n_slack_ids = matrix.n_slack_ids
        cdef size_t n_branching = matrix.n_left_ids - matrix.first_branching
        matrix.costs = <const int16_t*>address_of(
            self.file.array("matrix.costs", "h", n_rows * matrix.n_left_ids)
        )
        matrix.branches = <const uint16_t*>address_of(
            self.file.array("matrix.branches", "H", n_branching * n_rows)
        )
        matrix.slack = <const int16_t*>address_of(
            self.file.array("matrix.slack", "h", n_slack_ids * n_slack_ids)
        )
        return 0

    @property
    def needs_whole_lattice(self):
        """Whether the model has rules that the pruning search does not know."""
        stages = self.guesses, self.poc, self.pairs
        return self.matrix.has_forbidden or any(stage is not None for stage in stages)

    def check(self):
        """Raise unless every id that a search follows is in range."""
        cdef const Matrix* matrix = &self.matrix
        cdef size_t i, n_branching = matrix.n_left_ids - matrix.first_branching
        cdef bint sound = True
        for lexicon in self.words, self.guesses, self.poc:
            if lexicon is not None:
                lexicon.check(matrix.n_left_ids, matrix.n_right_ids)
        for i in range(n_branching * matrix.n_right_ids):
            sound &= matrix.branches[i] < matrix.n_right_ids
        for i in range(matrix.n_slack_ids):
            sound &= matrix.slack[i * matrix.n_slack_ids + i] == 0
        for i in range(self.last_code_point + 1):
            sound &= self.unknown_cells[primary_of(self.classes[i])].n_live > 0
        for name, n_ids in ("left_map", matrix.n_left_ids), ("right_map", matrix.n_right_ids):
            sound &= set(self.file.array(f"matrix.{name}", "H")) == set(range(n_ids))
        if not sound:
            raise self.file.damaged("a state or a category is out of range")
