"""Find the dictionary words and the character classes of a line."""

cimport cython
from libc.stdint cimport uint8_t, uint32_t
from libc.stdlib cimport free

from kyusu._native cimport NONE, prefetch, reserve
from kyusu.lattice._tables cimport GROUP_SHIFT, JOINED, RUN_START, Tables, class_of, primary_of
from kyusu.lexicon._lexicon cimport Cell, Lexicon, address_of, code_of
from kyusu.text._sentence cimport Sentence


cdef struct Walk:
    # A prefix search under way.
    uint32_t slot  # its start, from the window's
    uint32_t parent
    uint32_t child  # the cell to try next


@cython.final
cdef class Candidates:
    def __init__(self, Tables tables, Sentence sentence):
        self.tables = tables
        self.sentence = sentence
        self.system.table = &tables.words.table
        if tables.user is not None:
            self.user.table = &tables.user.table
            if tables.user.has("spares_runs"):
                self.runs = load_runs(tables.user)

    def __dealloc__(self):
        free(self.classes)
        free(self.system.codes)
        free(self.system.matches)
        free(self.user.codes)
        free(self.user.matches)

    cdef int begin_line(self) except -1 nogil:
        """Take up the line that the sentence now holds."""
        cdef size_t n_units = self.sentence.n_units, i
        reserve(&self.classes, &self.class_capacity, n_units + 1, sizeof(uint32_t))
        cdef uint32_t* classes = self.classes
        cdef const uint32_t* chars = self.sentence.chars
        for i in range(n_units):
            classes[i] = class_of(self.tables, chars[i])
        classes[n_units] = 0
        self.has_joins = self.sentence.rewritten
        if self.has_joins:
            for i in range(n_units):
                classes[i] |= JOINED if self.sentence.joined[i] else 0
        if self.tables.unknown_by_runs:
            mark_runs(classes, n_units)

        encode_line(&self.system, chars, n_units)
        if self.tables.space_splits_words:
            for i in range(n_units):
                if classes[i] & self.tables.space_categories:
                    self.system.codes[i] = 0
        if self.user.table != NULL:
            encode_line(&self.user, chars, n_units)
        self.window_start = self.window_end = 0
        return 0

    cdef int load_window(self, uint32_t start) except -1 nogil:
        self.window_start = start
        self.window_end = min(start + WINDOW, self.sentence.n_units)
        find_matches(&self.system, start, self.window_end - start)
        if self.user.table != NULL:
            find_matches(&self.user, start, self.window_end - start)
            if self.runs.spared_by != NULL:
                drop_cut_runs(&self.user, &self.runs, self.sentence, start, self.window_end - start)
        if self.has_joins:
            drop_split_clusters(&self.system, self.classes, self.window_end - start)
            if self.user.table != NULL:
                drop_split_clusters(&self.user, self.classes, self.window_end - start)
        return 0


cdef void mark_runs(uint32_t* classes, size_t n_units) noexcept nogil:
    cdef uint32_t continuing = 0  # the category that the current run takes in, as a set
    cdef size_t i
    for i in range(n_units):
        if not classes[i] & (continuing | JOINED):
            continuing = (classes[i] >> GROUP_SHIFT & 1) << primary_of(classes[i])
            classes[i] |= RUN_START


cdef int encode_line(Matcher* matcher, const uint32_t* chars, size_t n_units) except -1 nogil:
    # A walk reads one code ahead of the 0 that stops it.
    reserve(&matcher.codes, &matcher.code_capacity, n_units + 2, sizeof(uint32_t))
    cdef Table table = matcher.table[0]
    cdef uint32_t* codes = matcher.codes
    cdef size_t i
    for i in range(n_units):
        codes[i] = code_of(&table, chars[i])
    codes[n_units] = codes[n_units + 1] = 0
    return 0


cdef void drop_split_clusters(
    Matcher* matcher, const uint32_t* classes, uint32_t n_starts
) noexcept nogil:
    cdef uint32_t slot
    cdef uint32_t* link
    for slot in range(n_starts):
        link = matcher.longest + slot
        while link[0] != NONE:
            if classes[matcher.matches[link[0]].end] & JOINED:
                link[0] = matcher.matches[link[0]].shorter
            else:
                link = &matcher.matches[link[0]].shorter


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


cdef void drop_cut_runs(
    Matcher* matcher, const Runs* runs, Sentence sentence, uint32_t start, uint32_t n_starts
) noexcept nogil:
    """Drop the marked words that start or end within a run, as "cat" does in "catalog"."""
    cdef uint32_t slot
    cdef uint32_t* link
    cdef Match* match
    for slot in range(n_starts):
        link = matcher.longest + slot
        while link[0] != NONE:
            match = matcher.matches + link[0]
            if runs.spared_by[match.entries.word] and (
                is_within_run(runs, sentence, start + slot)
                or is_within_run(runs, sentence, match.end)
            ):
                link[0] = match.shorter
            else:
                link = &match.shorter


cdef inline bint is_within_run(
    const Runs* runs, Sentence sentence, uint32_t position
) noexcept nogil:
    if not 0 < position < sentence.n_units:
        return False
    cdef uint8_t before = runs.alphabets[min(sentence.chars[position - 1], runs.last_code_point)]
    cdef uint8_t after = runs.alphabets[min(sentence.chars[position], runs.last_code_point)]
    return before != 0 and before == after


cdef int find_matches(Matcher* matcher, uint32_t start, uint32_t n_starts) except -1 nogil:
    """Walk the trie from every start at once, a character a round.

    The walks do not depend on each other, so their cache misses overlap. A step keeps or drops
    its walk by arithmetic, which leaves the processor no branch to guess.
    """
    cdef const Cell* cells = matcher.table.cells
    cdef const Entry* entries = matcher.table.entries
    cdef const uint32_t* codes = matcher.codes + start
    cdef uint32_t* longest = matcher.longest
    cdef Walk walks[WINDOW]
    cdef Walk ended[WINDOW]  # the walks of a round that stand on a word
    cdef Walk walk
    cdef const Cell* cell
    cdef Match* matches
    cdef size_t n_walks = n_starts, n_matches = 0, i, n_left, n_ended
    cdef uint32_t length = 0, child, arrived
    for i in range(n_starts):
        walks[i] = Walk(i, 0, cells[0].base + codes[i])
        longest[i] = NONE
        prefetch(cells + walks[i].child)
    while n_walks:
        length += 1
        n_left = n_ended = 0
        for i in range(n_walks):
            walk = walks[i]
            cell = cells + walk.child
            arrived = cell.parent == walk.parent
            ended[n_ended] = walk
            n_ended += arrived & (cell.n_entries != 0)
            child = (cell.base + codes[walk.slot + length]) & -arrived
            prefetch(cells + child)
            walks[n_left] = Walk(walk.slot, walk.child, child)
            n_left += arrived & (cell.base != 0)
        n_walks = n_left

        reserve(&matcher.matches, &matcher.match_capacity, n_matches + n_ended, sizeof(Match))
        matches = matcher.matches
        for i in range(n_ended):
            walk = ended[i]
            cell = cells + walk.child
            prefetch(entries + cell.first)
            prefetch(entries + cell.first + cell.n_live - 1)
            matches[n_matches] = Match(
                entries + cell.first,
                start + walk.slot + length,
                longest[walk.slot],
                cell.n_live,
                cell.n_entries,
            )
            longest[walk.slot] = n_matches
            n_matches += 1
    return 0
