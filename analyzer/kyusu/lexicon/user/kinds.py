"""Find the dictionary's kind of word that a user word should behave like."""

import functools
import re
from collections import Counter
from typing import NamedTuple

from kyusu.errors import StrPath, warn
from kyusu.lexicon._lexicon import Lexicon
from kyusu.lexicon.settings import Fields
from kyusu.lexicon.user.rows import ShortRow
from kyusu.lexicon.words import Words, quote_value, split_row
from kyusu.model.file import ModelFile

_LEVEL_SEPARATOR = re.compile(r"[-,/\s]+")

# The POS levels, then the conjugation type and form; "*" where there is none.
Tag = tuple[str, ...]


class Kind(NamedTuple):
    """The words of the dictionary that share their ids."""

    fields: list[str]  # of one of them
    tag: Tag
    left_id: int
    right_id: int
    pos_id: int
    cost: int  # their mean


class Kinds:
    def __init__(self, file: ModelFile, layout: Fields) -> None:
        self._file = file
        self._lexicon = Lexicon(file, "words")
        self._layout = layout
        self._tag_indexes = [*layout.pos, layout.conjugation_type, layout.conjugation_form]
        self._named: dict[str, Tag] = {}
        self._by_ending: dict[Tag, dict[str, Kind]] = {}
        self._blank_rows: dict[tuple[Tag, Tag], list[str]] = {}
        self._warned: set[str] = set()

    def tag_in(self, features: str) -> Tag:
        fields = split_row(features)
        return tuple([_field(fields, i) for i in self._tag_indexes])

    def tag_named(self, pos: str) -> Tag:
        """Return the tag of a POS whose levels are joined by hyphens, commas, slashes or spaces."""
        if pos not in self._named:
            is_whole = any(kind.tag[0] == pos for kind in self._all)
            levels = [pos] if is_whole else [*filter(None, _LEVEL_SEPARATOR.split(pos))]
            levels = levels[: len(self._layout.pos)]
            self._named[pos] = (*levels, *"*" * (len(self._tag_indexes) - len(levels)))
        return self._named[pos]

    def nearest(self, tag: Tag, surface: str) -> Kind | None:
        """Return the commonest of the kinds most like `tag`; None if its first level is new."""
        if tag not in self._by_ending:
            self._by_ending[tag] = self._choose(tag)
        kinds = self._by_ending[tag]
        return kinds.get(surface[-1:]) or kinds.get("")

    def features(self, row: ShortRow, tag: Tag, kind: Kind | None) -> str:
        """Lay a short row's values out as the dictionary's own features are."""
        key, layout = (tag, kind.tag if kind else tag), self._layout
        if key not in self._blank_rows:
            fits = all(given in ("*", known) for given, known in zip(*key, strict=True))
            places = [*layout.pos, layout.lemma, layout.reading, layout.pronunciation]
            n_fields = max(
                len(self._all[0].fields) if self._all else 1, *(1 + (i or 0) for i in places)
            )
            blank = self._blank_rows[key] = ["*"] * n_fields
            for i, level in zip(layout.pos, key[1] if fits else tag, strict=False):
                blank[i] = level if level == "*" else quote_value(level)
        fields = self._blank_rows[key].copy()
        for at, value in (
            (layout.pronunciation, row.reading),
            (layout.reading, row.reading),
            (layout.lemma, row.lemma or row.surface),
        ):
            if at is not None:
                fields[at] = "*" if value == "*" else quote_value(value)
        return ",".join(fields)

    def warn_of(self, tag: Tag, path: StrPath, line: int | None) -> None:
        if tag[0] not in self._warned:
            self._warned.add(tag[0])
            usual = "-".join(level for level in self.default.tag if level != "*")
            warn(f"the dictionary has no POS {tag[0]}; the word connects as {usual}", path, line)

    @functools.cached_property
    def default(self) -> Kind:
        """The kind that most categories of unknown word are first taken for.

        A trained model's rarer categories are mostly numbers and signs, so there it is the largest.
        """
        if "tags.parts" in self._file and self._all:
            return self._all[0]
        unknown = Lexicon(self._file, "unknown")
        words = unknown.lookup(unknown.surfaces())
        firsts = [self._kind(words, words.surfaces.index(s)) for s in dict.fromkeys(words.surfaces)]
        common = Counter(kind.left_id for kind in firsts).most_common(1)[0][0]
        chosen = next(kind for kind in firsts if kind.left_id == common)
        return next((kind for kind in self._all if kind.tag == chosen.tag), chosen)

    def _choose(self, tag: Tag) -> dict[str, Kind]:
        """Return the kind for each last character of a word, and under "" for any other."""
        if tag[0] == "*":
            return {"": self.default}
        kinds = [kind for kind in (self.default, *self._all) if kind.tag[0] == tag[0]]
        for i, value in enumerate(tag):
            kinds = [kind for kind in kinds if kind.tag[i] == value] or kinds
        chosen = {"": kinds[0]} if kinds else {}
        if kinds and tag[-1] == "*" != kinds[0].tag[-1]:
            # No form is given, so this is a base form, whose ending hints at how it conjugates.
            for kind in reversed(kinds):
                lemma = _field(kind.fields, self._layout.lemma)
                if kind.right_id in self._lexicon.lookup([lemma]).right_ids:
                    chosen[""] = chosen[lemma[-1]] = kind
        return chosen

    @functools.cached_property
    def _all(self) -> list[Kind]:
        """The commonest first."""
        words, counts = self._lexicon.kinds()
        return [self._kind(words, i) for i in sorted(range(len(counts)), key=lambda i: -counts[i])]

    def _kind(self, words: Words, i: int) -> Kind:
        numbers = words.left_ids[i], words.right_ids[i], words.pos_ids[i], words.costs[i]
        return Kind(split_row(words.features[i]), self.tag_in(words.features[i]), *numbers)


def _field(fields: list[str], index: int | None) -> str:
    return (fields[index] or "*") if index is not None and index < len(fields) else "*"
