"""The words that may start at each position of a line, whatever they come from.

At one position they come in this order: the lexicon's, the user's, and unknown ones. Each kind is
found for a whole stretch of positions in one loop, and a stable sort then puts them in place.
"""

cimport cython
from libc.stdint cimport UINT16_MAX, int32_t, uint8_t, uint16_t, uint32_t
from libc.stdlib cimport calloc, free
from libc.string cimport memcpy, memset

from kyusu._native cimport lowest_bit
from kyusu.lattice._constraints cimport Pattern, is_forced, matches, may_end_at, next_limit
from kyusu.lattice._line cimport (
    AMONG_SPACES, JOINED, LINE_END, NO_UNKNOWN, RUN_START, WITHIN_ASCII, Line, cuts_run,
    next_character, skip_space
)
from kyusu.lattice._matcher cimport STRETCH, Matcher, Place
from kyusu.lattice._spans cimport (
    Span, Spans, append, closed_at, copy_span, open_at, position_of, room_for, word_span
)
from kyusu.lattice._spelling cimport may_go_across, may_stop_at, spell, spelling_cost
from kyusu.lattice._tables cimport (
    BEGIN, CATEGORY_SET, END, INTERIOR, INVOKE_SHIFT, SINGLE, Category, table_of
)
from kyusu.lattice._unknown cimport (
    MAX_UNKNOWN_SPANS, class_ends, length_cost, run_end, unknown_entries
)
from kyusu.lexicon._lexicon cimport Cell, Entry, Table, find_word, pool_text

cdef enum:
    LONG_WORD = 31  # this length and all greater ones share a bit of `lengths`


@cython.final
cdef class Candidates:
    def __init__(self, Line line not None):
        self.tables = line.tables
        self.line = line
        self.system = Matcher(self.tables.words)
        if self.tables.user is not None:
            self.user = Matcher(self.tables.user)
        if penalties := self.tables.settings.extras.get("space_penalties"):
            self.space_penalties = <int32_t*>calloc(UINT16_MAX + 1, sizeof(int32_t))
            if self.space_penalties == NULL:
                raise MemoryError()
            for pos_id, penalty in reversed(penalties):
                self.space_penalties[<uint16_t>pos_id] = penalty

    def __dealloc__(self):
        free(self.space_penalties)
        free(self.found.items)
        free(self.spare.items)

    cdef int begin_line(self, bint with_losers) except -1 nogil:
        # An entry that loses in every context can still win by a pattern or by a word bigram.
        self.every_entry = (
            with_losers or self.line.constraints.has_patterns or self.tables.pairs is not None
        )
        self.run_end = 0
        self.system.begin_line(self.line, self.tables.space_splits_words)
        if self.user is not None:
            self.user.begin_line(self.line, False)
        return 0

    cdef int add_spans(self, uint32_t first, uint32_t end, Spans* spans) except -1 nogil:
        """Append the spans from the positions `first` to `end`, at most STRETCH, by source."""
        cdef size_t n_seen = 0
        self.first, self.found.size = first, 0
        memset(self.n_found, 0, 2 * (end - first) * sizeof(uint32_t))
        if self.tables.known_hides_unknown:
            memset(self.lengths, 0, (end - first) * sizeof(uint32_t))
        if self.tables.poc is not None:
            add_inner_characters(self, end)
        add_line_ends(self, end)
        list_places(self, end)
        while self.n_places:
            if self.space_penalties != NULL:
                add_words_after_spaces(self)
            add_words(self)
            list_places_among_spaces(self, n_seen, end)
            n_seen = self.found.size
        return sort_by_source(self, end, spans)


cdef int add_words(Candidates self) except -1 nogil:
    """Find the words of every kind at the places that are listed."""
    add_known(self, self.system)
    if self.user is not None:
        add_known(self, self.user)
    if self.tables.unknown_by_shared_runs:
        add_unknown_in_runs(self)
    elif self.tables.poc is None:
        add_unknown(self)
    else:
        add_first_characters(self)
    if self.line.constraints.active:
        add_last_resorts(self)
    return 0


cdef int add_words_after_spaces(Candidates self) except -1 nogil:
    """Take those places off the list. An entry that loses everywhere else may win by a penalty."""
    cdef Place others[STRETCH]
    cdef Place place
    cdef size_t n_places = self.n_places, n_others = 0, i
    cdef bint every_entry = self.every_entry
    self.n_places = 0
    for i in range(n_places):
        others[n_others] = self.places[self.n_places] = place = self.places[i]
        n_others += place.start == place.origin
        self.n_places += place.start != place.origin
    self.every_entry = True
    add_words(self)
    self.every_entry, self.n_places = every_entry, n_others
    memcpy(self.places, others, n_others * sizeof(Place))
    return 0


# Places

cdef void list_places(Candidates self, uint32_t end) noexcept nogil:
    cdef const uint32_t* classes = self.line.classes
    cdef const uint8_t* marks = self.line.marks
    cdef uint32_t space = self.tables.space_categories, origin
    cdef bint is_constrained = self.line.constraints.active
    cdef size_t n_places = 0
    for origin in range(self.first, end):
        if classes[origin] & space or is_constrained:
            if not marks[origin] & (JOINED | AMONG_SPACES | LINE_END):
                n_places += find_place(self.line, origin, self.places + n_places)
        else:
            self.places[n_places] = Place(origin, origin)
            n_places += marks[origin] & (JOINED | LINE_END) == 0
    self.n_places = n_places


cdef void list_places_among_spaces(Candidates self, size_t n_seen, uint32_t end) noexcept nogil:
    """Words seldom end within a run of spaces, so such a place is listed only once one does."""
    cdef size_t i
    cdef uint32_t origin
    cdef uint8_t* marks = self.line.marks
    self.n_places = 0
    for i in range(n_seen, self.found.size if self.line.has_long_spaces else 0):
        origin = position_of(self.found.items[i].target)
        if marks[origin] & AMONG_SPACES:
            marks[origin] &= ~AMONG_SPACES
            if origin < end:
                self.n_places += find_place(self.line, origin, self.places + self.n_places)


cdef inline bint find_place(Line line, uint32_t origin, Place* place) noexcept nogil:
    """Return whether a word can follow one that ends at `origin`."""
    cdef uint32_t n_units = line.sentence.n_units
    if not may_end_at(line.constraints, origin):
        return False
    place[0] = Place(origin, skip_space(line, origin, line.constraints.next_token(origin, n_units)))
    return place.start < n_units


cdef int add_line_ends(Candidates self, uint32_t end) except -1 nogil:
    cdef uint32_t unit
    for unit in self.line.line_ends[:self.line.n_line_ends]:
        if self.first <= unit < end:
            append(&self.found, word_span(self.tables.boundary_entries, 1, unit, unit, unit + 1))
            self.n_found[closed_at(unit - self.first)] = 1
    return 0


# Known words

cdef int add_known(Candidates self, Matcher matcher) except -1 nogil:
    cdef size_t first = self.found.size
    cdef bint is_system = matcher.table == self.system.table
    matcher.find(self.places, self.n_places, self.every_entry, &self.found)
    if self.line.has_joins or self.line.constraints.active:
        drop_barred(self, first)
    if not is_system and self.tables.runs.spared_by != NULL:
        drop_cut_runs(self, first)
    if is_system and self.tables.run_rules.no_end_before:
        drop_cut_followers(self, first)
    if is_system and self.tables.is_folded != NULL:
        drop_cut_ascii(self, first)
    if self.tables.known_hides_unknown and (is_system or self.tables.unknown_by_runs):
        note_lengths(self, first)
    # The character model has never seen a user's word, so it has no say in its cost.
    return accept(self, first, is_system)


cdef void drop_barred(Candidates self, size_t first) noexcept nogil:
    """Drop the words that end where none may, or that cross a given boundary."""
    cdef Span* spans = self.found.items
    cdef size_t n_kept = first, i
    cdef uint32_t end, limit
    for i in range(first, self.found.size):
        end = position_of(spans[i].target)
        limit = next_limit(self.line.constraints, spans[i].start, end)
        copy_span(spans + n_kept, spans + i)
        n_kept += may_stop_at(self.line, end) & (end <= limit)
    self.found.size = n_kept


cdef void drop_cut_runs(Candidates self, size_t first) noexcept nogil:
    cdef Span* spans = self.found.items
    cdef size_t n_kept = first, i
    for i in range(first, self.found.size):
        copy_span(spans + n_kept, spans + i)
        n_kept += not cuts_run(
            self.line, spans[i].entries.word, spans[i].start, position_of(spans[i].target)
        )
    self.found.size = n_kept


cdef void drop_cut_followers(Candidates self, size_t first) noexcept nogil:
    cdef Span* spans = self.found.items
    cdef size_t n_kept = first, i
    cdef uint32_t followers = self.tables.run_rules.no_end_before
    for i in range(first, self.found.size):
        copy_span(spans + n_kept, spans + i)
        n_kept += not self.line.classes[position_of(spans[i].target)] & followers or is_forced(
            self.line.constraints, position_of(spans[i].target)
        )
    self.found.size = n_kept


cdef void drop_cut_ascii(Candidates self, size_t first) noexcept nogil:
    """An entry such as ２ is found in "2", but does not break up the "2024" that it never had."""
    cdef Span* spans = self.found.items
    cdef size_t n_kept = first, i
    for i in range(first, self.found.size):
        copy_span(spans + n_kept, spans + i)
        n_kept += not self.tables.is_folded[spans[i].entries.word] or not (
            self.line.marks[spans[i].start] | self.line.marks[position_of(spans[i].target)]
        ) & WITHIN_ASCII
    self.found.size = n_kept


cdef void note_lengths(Candidates self, size_t first) noexcept nogil:
    cdef const Span* span
    cdef size_t i
    for i in range(first, self.found.size):
        span = self.found.items + i
        self.lengths[position_of(span.source) - self.first] |= 1u << min(
            position_of(span.target) - span.start, <uint32_t>LONG_WORD
        )


cdef inline bint is_hidden(Candidates self, Place place, uint32_t end) noexcept nogil:
    """Tell whether `note_lengths` has seen a word with just this span."""
    cdef uint32_t length = end - place.start
    cdef const uint32_t* chars = self.line.sentence.chars + place.start
    if not self.lengths[place.origin - self.first] >> min(length, <uint32_t>LONG_WORD) & 1:
        return False
    return length < LONG_WORD or find_word(self.system.table, chars, length) != NULL or (
        self.user is not None and find_word(self.user.table, chars, length) != NULL
    )


# Unknown words

cdef int add_unknown(Candidates self) except -1 nogil:
    cdef Place wanted[STRETCH]
    cdef Place place
    cdef uint32_t ends[MAX_UNKNOWN_SPANS]
    cdef uint32_t limit, n_ends, k
    cdef size_t first = self.found.size, n_wanted = 0, i
    cdef bint by_runs = self.tables.unknown_by_runs, is_invoked
    for i in range(self.n_places):
        wanted[n_wanted] = place = self.places[i]
        if by_runs:
            n_wanted += self.line.marks[place.start] & RUN_START != 0
        else:
            is_invoked = self.line.classes[place.start] >> INVOKE_SHIFT
            n_wanted += is_invoked | (not has_words(self, place))
    for i in range(n_wanted):
        place = wanted[i]
        limit = next_limit(self.line.constraints, place.start, self.line.sentence.n_units)
        if by_runs:
            ends[0], n_ends = run_end(self.line, place.start, limit), 1
        else:
            n_ends = class_ends(self.line, place.start, limit, has_words(self, place), ends)
        for k in range(n_ends):
            if may_end_at(self.line.constraints, ends[k]) and not is_hidden(self, place, ends[k]):
                append(&self.found, unknown_span(self, place, ends[k], place.start))
    return accept(self, first, True)


cdef inline bint has_words(Candidates self, Place place) noexcept nogil:
    return self.n_found[closed_at(place.origin - self.first)] != 0


cdef inline Span unknown_span(
    Candidates self, Place place, uint32_t end, uint32_t tagged_from
) noexcept nogil:
    cdef uint32_t n_entries
    cdef const Entry* entries = unknown_entries(
        self.line, tagged_from, end, self.every_entry, &n_entries
    )
    cdef Span span = word_span(entries, n_entries, place.origin, place.start, end)
    span.extra = length_cost(self.line, place.start, end)
    return span


cdef int add_unknown_in_runs(Candidates self) except -1 nogil:
    """Sudachi's rule: each category of a character makes its own words, within the run.

    Where there is no word at all, the first category makes one.
    """
    cdef size_t first = self.found.size, n_before, i
    cdef uint32_t categories, category
    cdef bint has_known
    cdef Place place
    for i in range(self.n_places):
        place, n_before = self.places[i], self.found.size
        has_known = has_words(self, place)
        categories = self.line.classes[place.start] & CATEGORY_SET
        while categories and not self.line.marks[place.start] & NO_UNKNOWN:
            category = lowest_bit(categories)
            categories &= categories - 1
            if self.tables.categories[category].invoke or not has_known:
                add_unknown_of(self, place, category)
        if not has_known and self.found.size == n_before:
            offer(self, place, end_of_last_resort(self.line, place.start), 0)
    return accept(self, first, True)


cdef uint32_t end_of_last_resort(Line line, uint32_t start) noexcept nogil:
    cdef uint32_t end = next_character(line.marks, start)
    cdef uint32_t limit = next_limit(line.constraints, start, line.sentence.n_units)
    limit = min(limit, start + line.tables.max_group_chars)
    while end < limit and line.classes[end] & line.tables.run_rules.no_end_before:
        end = next_character(line.marks, end)
    return end


cdef int add_unknown_of(Candidates self, Place place, uint32_t category) except -1 nogil:
    cdef Category rule = self.tables.categories[category]
    cdef uint32_t n_units = self.line.sentence.n_units, start = place.start, length
    if self.run_end <= start:
        self.run_end = run_end(self.line, start, n_units)
    cdef uint32_t n_left = min(self.run_end, next_limit(self.line.constraints, start, n_units))
    n_left -= start
    if rule.group and (n_left <= self.tables.max_group_chars or self.line.marks[start] & RUN_START):
        offer(self, place, start + n_left, category)
    for length in range(1, min(rule.length, n_left - rule.group) + 1):
        offer(self, place, start + length, category)
    return 0


cdef int offer(Candidates self, Place place, uint32_t end, uint32_t category) except -1 nogil:
    cdef const Cell* cell = &self.tables.unknown_cells[category]
    cdef const Entry* entries = self.tables.unknown.table.entries + cell.first
    cdef uint32_t n_entries = cell.n_entries if self.every_entry else cell.n_live
    if n_entries and may_stop_at(self.line, end):
        append(&self.found, word_span(entries, n_entries, place.origin, place.start, end))
    return 0


cdef int add_first_characters(Candidates self) except -1 nogil:
    cdef Span* spans = room_for(&self.found, 2 * self.n_places)
    cdef uint32_t n_units = self.line.sentence.n_units, n_spans
    cdef Place place
    cdef size_t i
    for i in range(self.n_places):
        place = self.places[i]
        # A given token is not spelled out: `add_last_resorts` guesses its tags.
        if self.line.constraints.next_token(place.start, n_units) != place.start:
            n_spans = spell(self.line, closed_at(place.origin), place.start, BEGIN, SINGLE, spans)
            self.n_found[closed_at(place.origin - self.first)] += n_spans
            spans += n_spans
    self.found.size = spans - self.found.items
    return 0


cdef int add_inner_characters(Candidates self, uint32_t end) except -1 nogil:
    cdef Span* spans = room_for(&self.found, 2 * (end - self.first))
    cdef uint32_t unit, n_spans
    for unit in range(max(self.first, 1u), end):
        n_spans = spell(self.line, open_at(unit), unit, INTERIOR, END, spans)
        n_spans *= may_go_across(self.line, unit)
        self.n_found[open_at(unit - self.first)] = n_spans
        spans += n_spans
    self.found.size = spans - self.found.items
    return 0


cdef int add_last_resorts(Candidates self) except -1 nogil:
    """Where the constraints have ruled out every word, the path must still go on."""
    cdef Place place
    cdef uint32_t last, end
    cdef size_t i
    cdef const Pattern* pattern
    # Under MeCab's rule, such a word is tagged by its last character.
    cdef bint by_last = (
        self.tables.poc is None
        and self.tables.guesses is None
        and not (self.tables.unknown_by_runs or self.tables.unknown_by_shared_runs)
    )
    for i in range(self.n_places):
        place = self.places[i]
        if has_words(self, place):
            continue
        last, end = place.start, next_character(self.line.marks, place.start)
        while not may_end_at(self.line.constraints, end):
            last, end = end, next_character(self.line.marks, end)
        append(&self.found, unknown_span(self, place, end, last if by_last else place.start))
        accept(self, self.found.size - 1, True)
        pattern = self.line.constraints.pattern_at(place.start)
        if not has_words(self, place) and pattern != NULL:
            append(&self.found, word_span(pattern.entries, 1, place.origin, place.start, end))
            self.n_found[closed_at(place.origin - self.first)] = 1
    return 0


# What is done with words of every kind

cdef inline int accept(Candidates self, size_t first, bint is_spelled) except -1 nogil:
    """Finish the spans that were found since `first`, and count them."""
    if self.every_entry:
        pick_entries(self, first)
    cdef Span* spans = self.found.items
    cdef uint32_t first_junction = open_at(self.first)
    cdef size_t i
    for i in range(first, self.found.size):
        self.n_found[spans[i].source - first_junction] += 1
    for i in range(first, self.found.size if is_spelled and self.line.char_costs != NULL else 0):
        spans[i].extra += spelling_cost(
            self.line.char_costs, spans[i].start, position_of(spans[i].target)
        )
    return 0


cdef int pick_entries(Candidates self, size_t first) except -1 nogil:
    """List the entries that the constraints allow in the dictionary's order, in as few spans."""
    cdef size_t i
    self.spare.size = 0
    for i in range(first, self.found.size):
        pick_entries_of(self, self.found.items[i], &self.spare)
    self.found.size = first
    cdef Span* spans = room_for(&self.found, self.spare.size)
    for i in range(self.spare.size):
        spans[i] = self.spare.items[i]
    self.found.size += self.spare.size
    return 0


cdef inline int pick_entries_of(Candidates self, Span span, Spans* picked) except -1 nogil:
    cdef const Pattern* pattern = self.line.constraints.pattern_at(span.start)
    cdef const Table* table = table_of(self.tables, span.entries)
    cdef const Entry* entries = span.entries
    cdef uint32_t n_entries = span.n_entries, first_word = entries - table.entries, word, i = 0, _
    cdef int32_t own_extra = span.extra, extra
    span.n_entries = 0
    for word in range(first_word, first_word + n_entries):
        # Most entries are in order, so the search for the next one rarely takes a second step.
        for _ in range(n_entries):
            if entries[i].word == word:
                break
            i = i + 1 if i + 1 < n_entries else 0
        if pattern != NULL and not matches(pattern, pool_text(table.features, entries[i].word)):
            continue
        extra = own_extra + space_penalty(self, &span, table, word)
        if span.n_entries and (span.entries + span.n_entries != entries + i or extra != span.extra):
            append(picked, span)
            span.n_entries = 0
        span.entries, span.extra = entries + i - span.n_entries, extra
        span.n_entries += 1
    return append(picked, span) if span.n_entries else 0


cdef int sort_by_source(Candidates self, uint32_t end, Spans* spans) except -1 nogil:
    cdef Span* sorted = room_for(spans, self.found.size)
    cdef const Span* found = self.found.items
    cdef uint32_t* places = self.n_found  # Each count becomes the place of its junction's first.
    cdef uint32_t first_junction = open_at(self.first), n_before = 0, count
    cdef size_t i
    for i in range(end - self.first):
        count = n_before + places[open_at(i)]
        places[open_at(i)], n_before = n_before, count + places[closed_at(i)]
        places[closed_at(i)] = count
    for i in range(self.found.size):
        count = places[found[i].source - first_junction]
        places[found[i].source - first_junction] = count + 1
        copy_span(sorted + count, found + i)
    spans.size += self.found.size
    return 0
