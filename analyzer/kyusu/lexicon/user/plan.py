"""Decide what each listed word needs: a new entry, or only the entries that the model has."""

from collections import defaultdict
from collections.abc import Callable

from kyusu.lexicon.mecab.rows import Row
from kyusu.lexicon.user.entries import Entry, EntryMaker, entries_in, has_copula, listed_in
from kyusu.lexicon.user.kinds import value_at
from kyusu.lexicon.user.listed import Listed
from kyusu.lexicon.user.notes import Notes
from kyusu.lexicon.user.packing import Part
from kyusu.lexicon.user.pricing import Wish
from kyusu.lexicon.words import split_row


class Plan:
    """`spell` gives the form in which the model looks a word up."""

    def __init__(self, maker: EntryMaker, spell: Callable[[str], str]) -> None:
        self.fixed: list[Entry] = []  # those whose cost was given
        self._maker = maker
        self._kinds = maker.kinds
        self._spell = spell
        self._seen: set[Listed] = set()
        self._new: list[Wish] = []
        self._known: dict[str, Wish] = {}
        # By lemma, the wishes of the MeCab rows that are forms; None for a row with a cost.
        self._forms: dict[str, list[Wish | None]] = defaultdict(list)

    def add(self, line: int, word: Listed | Row, notes: Notes) -> None:
        if isinstance(word, Row):
            self._add_row(line, word, notes)
            return
        word = self._maker.in_own_form(word)
        if word in self._seen:
            return
        self._seen.add(word)
        if known := self._entries_of(word.surface):
            self._add_known(line, word, known, notes)
        elif word.surface:
            self._add_new(line, word, [], notes)

    def wishes(self) -> list[Wish]:
        """Return all that needs a cost. Call it once, after the last word."""
        # Whoever lists several forms of a word has listed all that are wanted.
        for wish, *others in self._forms.values():
            if wish and not others:
                self._conjugate(wish.entries)
        return [*self._new, *self._known.values()]

    def _add_known(self, line: int, word: Listed, known: list[Entry], notes: Notes) -> None:
        agreeing = [] if word.parts else [e for e in known if self._maker.agrees(word, e)]
        if not agreeing:
            cheapest = min(known, key=lambda entry: entry.cost)
            self._add_new(line, self._maker.completed(word, cheapest), known, notes)
            return
        if word.is_counted:
            agreeing = known
        elif earlier := self._known.get(known[0].surface):
            agreeing += earlier.entries
        self._known[known[0].surface] = Wish(
            [entry for entry in known if entry in agreeing],
            is_known=True,
            beside=[entry for entry in known if entry not in agreeing],
        )

    def _add_new(self, line: int, word: Listed, beside: list[Entry], notes: Notes) -> None:
        if not self._maker.tagging[word.pos].is_understood:
            self._note_pos(line, word.pos, notes)
        parts = [
            Part(surface, self._maker.features(Listed(surface, word.pos, reading)))
            for surface, reading in word.parts
        ]
        entries = self._maker.entries(word)
        self._new.append(Wish(entries, False, beside, parts, has_copula(word)))

    def _add_row(self, line: int, row: Row, notes: Notes) -> None:
        """A row of this model keeps its features, and whichever numbers it has."""
        has_features = bool(row.features.strip(", \t"))
        features = row.features if has_features else self._maker.features(Listed(row.surface))
        fields = split_row(features)
        tag = self._kinds.tag_in(fields)
        kind = self._kinds.nearest(tag)
        if kind is None and None in (row.left_id, row.right_id):
            self._note_pos(line, tag[0], notes)
        kind = kind or self._kinds.default
        entry = Entry(
            row.surface,
            features,
            kind.left_id if row.left_id is None else row.left_id,
            kind.right_id if row.right_id is None else row.right_id,
            kind.cost if row.cost is None else row.cost,
            kind.pos_id,
        )
        wish = None
        if row.cost is None:
            wish = Wish([entry], beside=self._entries_of(row.surface))
            self._new.append(wish)
        else:
            self.fixed.append(entry)
        if tag[-1] != "*":
            self._forms[value_at(fields, self._kinds.layout.lemma)].append(wish)

    def _conjugate(self, entries: list[Entry]) -> None:
        """Add the further forms of a MeCab row that is a base form."""
        surface, fields = entries[0].surface, split_row(entries[0].features)
        word = listed_in(surface, fields, self._kinds.layout)
        if word.surface == surface:
            entries += self._maker.entries(word)[1:]

    def _entries_of(self, surface: str) -> list[Entry]:
        surface, lexicon = self._spell(surface), self._kinds.lexicon
        return entries_in(lexicon.lookup([surface])) if surface in lexicon else []

    def _note_pos(self, line: int, pos: str, notes: Notes) -> None:
        usual = "-".join(level for level in self._kinds.default.tag if level != "*")
        notes.add(line, f"the dictionary has no POS {{}}; the word connects as {usual}", pos)
