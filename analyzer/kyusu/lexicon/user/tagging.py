"""Turn the name of a POS, from any tag set, into a tag of the model."""

import functools
from typing import NamedTuple

from kyusu.lexicon.user.kinds import Kind, Kinds, Tag
from kyusu.lexicon.user.pos_names import (
    Levels,
    WordClass,
    class_above,
    class_named,
    class_of_label,
    levels_of,
)

_N_REMEMBERED = 1024


class Pos(NamedTuple):
    tag: Tag  # what is printed
    kind: Kind  # what it connects as
    word_class: WordClass | None = None
    is_own: bool = True  # whether the model has the tag; if not, it is the user's own label
    is_understood: bool = True  # if not, the kind is only the default


class Tagging:
    def __init__(self, kinds: Kinds) -> None:
        self._kinds = kinds
        self._found = {"": Pos(kinds.default.tag, kinds.default)}
        self.is_pos = functools.lru_cache(_N_REMEMBERED)(self._is_pos)
        self._covers: dict[tuple[str, Tag], bool] = {}

    def __getitem__(self, name: str) -> Pos:
        if name not in self._found:
            self._found[name] = self._find(name)
        return self._found[name]

    def _is_pos(self, name: str) -> bool:
        """Tell whether a cell of a list names a POS, and not a word or a reading."""
        levels = levels_of(name)
        return bool(levels and (self._kinds.named(levels[:1]) or class_above(levels)))

    def covers(self, name: str, tag: Tag) -> bool:
        """Tell whether a word with the model's `tag` is of the POS `name`, or of a narrower one."""
        if (name, tag) not in self._covers:
            levels, wanted = levels_of(name), class_named(name)
            self._covers[name, tag] = any(
                own[: len(levels)] == levels
                or bool(wanted and (found := class_above(own)) and _is_within(found, wanted))
                for own in self._kinds.names_of(tag)
            ) or (self[name].is_own and tag[:-2] == self[name].tag[:-2])
        return self._covers[name, tag]

    def _find(self, name: str) -> Pos:
        levels = levels_of(name)
        if not levels:
            return self._found[""]
        own, word_class = self._kinds.named(levels), class_above(levels)
        usual = self._usual_kind(word_class)
        if own is not None:
            # Upper levels alone stand for their plainest POS, which may not be their commonest.
            if usual and any(n[: len(levels)] == levels for n in self._kinds.names_of(usual.tag)):
                own = usual
            return self._own(own, word_class)
        if usual and (class_named(name) or not self._kinds.named(levels[:1])):
            return self._own(usual, word_class)
        return self._label(name, levels, word_class)

    def _own(self, kind: Kind, word_class: WordClass | None) -> Pos:
        tag = self._kinds.tag_of(kind.tag[:-2])
        return Pos(tag, self._kinds.nearest(tag) or kind, word_class)

    def _label(self, name: str, levels: Levels, word_class: WordClass | None) -> Pos:
        """A POS of the user's own is printed as given."""
        tag = self._kinds.tag_of(levels)
        if self._kinds.named(levels[:1]):
            is_narrow = word_class is not None and len(word_class.lineage) > 1
            kind = (is_narrow and self._usual_kind(word_class)) or self._kinds.nearest(tag)
        else:
            word_class = class_of_label(name)
            kind = self._usual_kind(word_class)
        if kind is None:
            return Pos(tag, self._kinds.default, None, False, False)
        return Pos(tag, self._own(kind, word_class).kind, word_class, False)

    def _usual_kind(self, word_class: WordClass | None) -> Kind | None:
        tags = word_class.tags if word_class else ()
        return next(filter(None, (self._kinds.named(levels_of(tag)) for tag in tags)), None)


def _is_within(found: WordClass, wanted: WordClass) -> bool:
    # Every class of verb is one POS, whatever its ending.
    return wanted.lineage[-1 if wanted.conjugates else 0] in found.lineage
