"""Make the model's entries for a word that it lacks: features, ids and forms, but no final cost."""

import functools
from typing import TYPE_CHECKING, NamedTuple

from kyusu.lexicon.settings import Fields
from kyusu.lexicon.user.features import FeatureWriter
from kyusu.lexicon.user.kana import to_katakana
from kyusu.lexicon.user.kinds import Kind, Kinds, Tag, field_at, is_base_form, value_at
from kyusu.lexicon.user.listed import Listed, in_base_form, with_ending
from kyusu.lexicon.user.pos_names import class_named, knowledge
from kyusu.lexicon.user.tagging import Pos, Tagging
from kyusu.lexicon.words import Words, split_row

if TYPE_CHECKING:
    from kyusu.lexicon.user.conjugation import Conjugator, Form


class Entry(NamedTuple):
    surface: str
    features: str
    left_id: int
    right_id: int
    cost: int
    pos_id: int
    details: str = ""


def entries_in(words: Words) -> list[Entry]:
    numbers = words.left_ids, words.right_ids, words.costs, words.pos_ids
    details = words.details or [""] * len(words)
    return list(map(Entry, words.surfaces, words.features, *numbers, details))


def pos_in(fields: list[str], layout: Fields) -> str:
    return "-".join(filter(None, (value_at(fields, index) for index in layout.pos)))


def listed_in(surface: str, fields: list[str], layout: Fields) -> Listed:
    """Return the word that an entry of any dictionary is, or is a form of."""
    word = Listed(
        surface,
        pos_in(fields, layout),
        value_at(fields, layout.reading),
        value_at(fields, layout.lemma),
        value_at(fields, layout.pronunciation),
        value_at(fields, layout.conjugation_type),
    )
    is_base = is_base_form(field_at(fields, layout.conjugation_form))
    return word if is_base else in_base_form(word, word.lemma)


def has_copula(word: Listed) -> bool:
    """Tell whether `word` is an adjectival noun that is listed as an adjective in だ."""
    return bool(word.conjugation_type) and word.conjugation_type in knowledge()["copula"]["types"]


def words_of(entries: list[Entry]) -> Words:
    words = Words(*map(list, zip(*entries, strict=True)))
    words.details = words.details if any(words.details) else []
    return words


def entry_like(kind: Kind, surface: str, features: str, details: str = "") -> Entry:
    return Entry(surface, features, kind.left_id, kind.right_id, kind.cost, kind.pos_id, details)


class EntryMaker:
    def __init__(self, kinds: Kinds) -> None:
        self.kinds = kinds
        self.tagging = Tagging(kinds)
        self._writer = FeatureWriter(kinds)

    def entries(self, word: Listed) -> list[Entry]:
        """Return the word's entry and then its other forms, each at the mean cost of its kind."""
        pos = self.tagging[word.pos]
        if forms := self._forms(word, pos):
            base = forms[0].word
            return [
                entry_like(
                    self.kinds.nearest(form.tag) or pos.kind,
                    form.word.surface,
                    self._writer.row(form.word, _labelled(form.tag, pos), base),
                    form.details,
                )
                for form in forms
            ]
        return [entry_like(pos.kind, word.surface, self._writer.row(word, pos.tag))]

    def features(self, word: Listed) -> str:
        return self._writer.row(word, self.tagging[word.pos].tag)

    def in_own_form(self, word: Listed) -> Listed:
        """Return a verb or adjective in the form under which the model would list it."""
        word_class = self.tagging[word.pos].word_class
        if word_class is None:
            return word
        if "adjectival_noun" in word_class.lineage or has_copula(word):
            return self._adjectival_noun(word)
        if not word.surface.endswith(word_class.ending):
            return with_ending(word, "", word_class.ending)
        if word_class.conjugates and word.lemma[-1:] not in ("", word.surface[-1]):
            return in_base_form(word, word.lemma) if word.lemma[0] == word.surface[0] else word
        return word

    def agrees(self, word: Listed, entry: Entry) -> bool:
        """Tell whether one of the model's entries is all that a list says of the word."""
        layout, fields = self.kinds.layout, split_row(entry.features)
        reading, lemma = value_at(fields, layout.reading), value_at(fields, layout.lemma)
        return (
            (not word.pos or self.tagging.covers(word.pos, self.kinds.tag_in(fields)))
            and (not word.lemma or layout.lemma is None or word.lemma in (lemma, word.surface))
            and (
                not word.reading
                or layout.reading is None
                or to_katakana(word.reading) == to_katakana(reading)
            )
        )

    def completed(self, word: Listed, entry: Entry) -> Listed:
        """Fill in what a list leaves out from the model's entry with the same surface."""
        layout, fields = self.kinds.layout, split_row(entry.features)
        if not word.pos:
            tag = self.kinds.tag_in(fields)
            pos = pos_in(fields, layout)
            lemma = word.lemma or (value_at(fields, layout.lemma) if tag[-1] != "*" else "")
            word = self.in_own_form(word._replace(pos=pos, conjugation_type=tag[-2], lemma=lemma))
        if not word.reading and word.surface == entry.surface:
            word = word._replace(
                reading=value_at(fields, layout.reading),
                pronunciation=value_at(fields, layout.pronunciation),
            )
        return word

    def _adjectival_noun(self, word: Listed) -> Listed:
        ending, types = (knowledge()["copula"][key] for key in ("ending", "types"))
        # In a word as short as むだ, the ending is more likely its own.
        if word.surface[1 if has_copula(word) else 2 :].endswith(ending):
            word = with_ending(word, ending, "")._replace(lemma=word.lemma.removesuffix(ending))
        if adjective := self._adjective_with_copula:
            own = word.conjugation_type if word.conjugation_type in types else types[0]
            return with_ending(word, "", ending)._replace(
                pos=adjective, conjugation_type=own, lemma=""
            )
        is_named = (found := class_named(word.pos)) and "adjectival_noun" in found.lineage
        return word if is_named else word._replace(pos=types[0], conjugation_type="")

    @functools.cached_property
    def _adjective_with_copula(self) -> str:
        """The POS under which the model has adjectival nouns with their copula, if it does."""
        types = knowledge()["copula"]["types"]
        return next((kind.tag[0] for kind in self.kinds.all if kind.tag[-2] in types), "")

    def _forms(self, word: Listed, pos: Pos) -> list["Form"]:
        if pos.word_class is None or not pos.word_class.conjugates or word.parts:
            return []
        forms = self._conjugator.forms(word, pos.kind.tag, pos.word_class.family)
        # A POS may tell the form, as VERB-VBD does, and then the word is no base form.
        tags = [form.tag for form in forms if form.word.surface == word.surface]
        is_base = any(not pos.is_own or self.tagging.covers(word.pos, tag) for tag in tags)
        return forms if is_base else []

    @functools.cached_property
    def _conjugator(self) -> "Conjugator":
        from kyusu.lexicon.user.conjugation import Conjugator

        return Conjugator(self.kinds)


def _labelled(tag: Tag, pos: Pos) -> Tag:
    return tag if pos.is_own else (*pos.tag[:-2], *tag[-2:])
