"""The model's kinds of word: the groups of its entries that share their ids."""

import functools
from collections import Counter
from typing import NamedTuple

from kyusu.lexicon._lexicon import Lexicon
from kyusu.lexicon.settings import Fields
from kyusu.lexicon.user.pos_names import Levels, knowledge, levels_of
from kyusu.lexicon.words import Words, split_row
from kyusu.model.file import ModelFile

# The POS levels, then the conjugation type and form; "*" where there is none.
Tag = tuple[str, ...]


class Kind(NamedTuple):
    fields: list[str]  # of one of its words
    tag: Tag
    left_id: int
    right_id: int
    pos_id: int
    cost: int  # the mean of its words'


class Kinds:
    def __init__(self, file: ModelFile, layout: Fields) -> None:
        self.layout = layout
        self.lexicon = Lexicon(file, "words")
        self.is_trained = "tags.parts" in file
        self._file = file
        self._tag_indexes = [*layout.pos, layout.conjugation_type, layout.conjugation_form]
        places = [*self._tag_indexes, layout.lemma, layout.reading, layout.pronunciation]
        self.n_named = 1 + max(place or 0 for place in places)  # features, up to the last named
        self._nearest: dict[Tag, Kind | None] = {}

    def tag_in(self, fields: list[str]) -> Tag:
        return tuple([field_at(fields, i) for i in self._tag_indexes])

    def tag_of(self, levels: Levels) -> Tag:
        levels = levels[: len(self.layout.pos)]
        return (*levels, *"*" * (len(self._tag_indexes) - len(levels)))

    def named(self, levels: Levels) -> Kind | None:
        """Return the commonest kind whose POS, or whose XPOS, starts with `levels`."""
        return self._by_levels.get(levels)

    def names_of(self, tag: Tag) -> list[Levels]:
        """Return the levels of a tag's POS, and those of its XPOS if the model has one."""
        names = [tuple(level for name in tag[:-2] for level in levels_of(name))]
        if self.layout.xpos in self.layout.pos:
            names.append(levels_of(tag[self.layout.pos.index(self.layout.xpos)]))
        return names

    def nearest(self, tag: Tag) -> Kind | None:
        """Return the commonest of the kinds most like `tag`; None if its first level is new."""
        if tag not in self._nearest:
            self._nearest[tag] = self._choose(tag)
        return self._nearest[tag]

    @functools.cached_property
    def all(self) -> list[Kind]:
        """The commonest first."""
        words, counts = self.lexicon.kinds()
        return [self._kind(words, i) for i in sorted(range(len(counts)), key=lambda i: -counts[i])]

    @functools.cached_property
    def default(self) -> Kind:
        """The kind that most categories of unknown word are first taken for.

        A trained model's rarer categories are mostly numbers and signs, so there it is the largest.
        """
        if self.is_trained and self.all:
            return self.all[0]
        unknown = Lexicon(self._file, "unknown")
        words = unknown.lookup(unknown.surfaces())
        firsts = [self._kind(words, words.surfaces.index(s)) for s in dict.fromkeys(words.surfaces)]
        common = Counter(kind.left_id for kind in firsts).most_common(1)[0][0]
        chosen = next(kind for kind in firsts if kind.left_id == common)
        # A dicrc's unk-feature hides the tag, and then the id tells.
        alike = [kind for kind in self.all if kind.tag == chosen.tag]
        return next(iter(alike or (kind for kind in self.all if kind.left_id == common)), chosen)

    def _choose(self, tag: Tag) -> Kind | None:
        if tag[0] == "*":
            return self.default
        kinds = self._by_top.get(tag[0], [])
        for i, value in enumerate(tag):
            kinds = [kind for kind in kinds if kind.tag[i] == value] or kinds
        if kinds and kinds[0].tag[-1] != tag[-1]:
            kinds = [kind for kind in kinds if is_base_form(kind.tag[-1])] or kinds
        return kinds[0] if kinds else None

    @functools.cached_property
    def _by_top(self) -> dict[str, list[Kind]]:
        found: dict[str, list[Kind]] = {}
        for kind in self.default, *self.all:
            found.setdefault(kind.tag[0], []).append(kind)
        return found

    @functools.cached_property
    def _by_levels(self) -> dict[Levels, Kind]:
        by_pos = {kind.tag[:-2]: kind for kind in reversed([self.default, *self.all])}
        found: dict[Levels, Kind] = {}
        for pos in dict.fromkeys(kind.tag[:-2] for kind in (self.default, *self.all)):
            for levels in self.names_of(by_pos[pos].tag):
                for end in range(len(levels)):
                    found.setdefault(levels[: end + 1], by_pos[pos])
        return found

    def _kind(self, words: Words, i: int) -> Kind:
        numbers = words.left_ids[i], words.right_ids[i], words.pos_ids[i], words.costs[i]
        fields = split_row(words.features[i])
        return Kind(fields, self.tag_in(fields), *numbers)


def is_base_form(form: str) -> bool:
    return form == "*" or form in knowledge()["base_forms"]


def field_at(fields: list[str], index: int | None) -> str:
    return (fields[index] or "*") if index is not None and index < len(fields) else "*"


def value_at(fields: list[str], index: int | None) -> str:
    """Return a field, or nothing for a star."""
    field = field_at(fields, index)
    return "" if field == "*" else field
