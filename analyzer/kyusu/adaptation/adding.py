"""Add the words of the examples that the dictionary lacks."""

from collections import defaultdict

from kyusu.adaptation.draft import Draft
from kyusu.adaptation.examples import Example, Wanted, has_tag
from kyusu.corpus.types import tag_indexes
from kyusu.evaluate.tags import feature
from kyusu.lexicon.user.entries import Entry, EntryMaker, entry_like, listed_in, words_of
from kyusu.lexicon.user.features import FeatureWriter
from kyusu.lexicon.user.kinds import Kinds
from kyusu.lexicon.user.listed import Listed
from kyusu.lexicon.words import split_row


class Adder:
    """A new word starts at the mean cost of its kind, or a little above the word that it rivals."""

    def __init__(self, draft: Draft, kinds: Kinds) -> None:
        self._draft, self._kinds = draft, kinds
        self._maker, self._writer = EntryMaker(kinds), FeatureWriter(kinds)
        self._by_surface: defaultdict[str, list[int]] = defaultdict(list)
        for index in draft.matched:
            self._by_surface[draft.dictionary.words.surfaces[index]].append(index)
        self.added: list[Wanted] = []
        # Each added word's entry, and those of its other forms.
        self.forms: dict[int, list[int]] = {}

    def fitting(self, word: Wanted) -> list[int]:
        features = self._draft.dictionary.words.features
        entries = self._by_surface[word.surface]
        return [i for i in entries if word.fits(split_row(features[i]), self._draft.fields)]

    def add_missing(self, example: Example, right_spans: set[tuple[int, int]]) -> None:
        """One that comes out right as an unknown word, as numbers do, is not missing."""
        for span, word in example.words.items():
            if span not in right_spans and word.surface.strip() and not self.fitting(word):
                entry = self._entry(word)
                first = self._append(entry)
                self._draft.matched.append(first)
                self.forms[first] = [self._append(form) for form in self._other_forms(word, entry)]
                self.added.append(word)

    def _entry(self, word: Wanted) -> Entry:
        words, fields = self._draft.dictionary.words, self._draft.fields
        listed = Listed(word.surface, "", word.reading, word.lemma, word.pronunciation)
        if siblings := self.fitting(Wanted(word.surface, word.tag)):
            best = min(siblings, key=words.costs.__getitem__)
            tag = self._kinds.tag_in(split_row(words.features[best]))
            numbers = words.left_ids[best], words.right_ids[best], words.costs[best] + 1
            return Entry(word.surface, self._writer.row(listed, tag), *numbers, words.pos_ids[best])
        kinds = (
            kind
            for kind in (self._kinds.default, *self._kinds.all)
            if has_tag(word.tag, [feature(kind.fields, i) for i in tag_indexes(fields)])
        )
        kind = next(kinds)
        return entry_like(kind, word.surface, self._writer.row(listed, kind.tag))

    def _other_forms(self, word: Wanted, entry: Entry) -> list[Entry]:
        fields = self._draft.fields
        row = split_row(entry.features)
        if feature(row, fields.conjugation_type) == "*" or self.lists_base_form(word, row):
            return []
        forms = self._maker.entries(listed_in(word.surface, row, fields))
        tag = self._kinds.tag_in(row)
        others = [form for form in forms if self._kinds.tag_in(split_row(form.features)) != tag]
        # If the example's form is not among them, the word was not understood.
        return others if any(f.surface == word.surface for f in forms) and others != forms else []

    def lists_base_form(self, word: Wanted, row: list[str]) -> bool:
        """Tell whether the dictionary has the word in its base form, and so in the usual others."""
        base = word.lemma or word.surface
        found = self._kinds.lexicon.lookup([base]).features
        return any(
            self._kinds.tag_in(split_row(text))[:-1] == self._kinds.tag_in(row)[:-1]
            for text in found
        )

    def _append(self, entry: Entry) -> int:
        words, new = self._draft.dictionary.words, words_of([entry])
        new.details = [entry.details] * bool(words.details)
        words.extend(new)
        self._by_surface[entry.surface].append(len(words) - 1)
        return len(words) - 1
