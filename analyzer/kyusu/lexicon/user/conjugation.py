"""Conjugate a new word as the model's own words conjugate.

The words that end most like it choose its type. A few dozen words of that type then show which
endings take the place of the base form's, and under which tags.
"""

import functools
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from kyusu.lexicon.user.kana import is_kana, to_katakana
from kyusu.lexicon.user.kinds import Kinds, Tag, field_at, is_base_form, value_at
from kyusu.lexicon.user.listed import Listed, endings, replace_ending
from kyusu.lexicon.user.pos_names import family_of, knowledge
from kyusu.lexicon.words import split_row

_N_EXAMPLES = 32
_N_SPELLED_LIKENESSES = 2
_FEW = 3  # fewer words than this may all be exceptions
_LONGEST_ENDING = 2  # that a form takes off the base form, as in 愛する and 愛し
# An ending is kept if at least this share of the words that show its tag's commonest show it too.
_LEAST_SHARE = 0.15

# What is taken off the base form's end, and what is put there.
Change = tuple[str, str]


class Form(NamedTuple):
    word: Listed
    tag: Tag
    details: str  # of one of the model's words in this form


class _Base(NamedTuple):
    """One of the model's words, in its base form."""

    surface: str
    fields: list[str]
    cost: int


class _Rule(NamedTuple):
    tag: Tag
    surface: Change
    reading: Change
    pronunciation: Change
    details: str


class Conjugator:
    def __init__(self, kinds: Kinds) -> None:
        self._kinds = kinds
        self._layout = kinds.layout
        self._n_named = kinds.n_named
        self._base_ids = functools.cache(self._find_base_ids)
        self._base_surfaces = functools.cache(
            lambda pos: kinds.lexicon.surfaces(self._base_ids(pos))
        )
        self._bases = functools.cache(self._find_bases)
        self._votes = functools.cache(self._count_votes)
        self._rules = functools.cache(self._learn_rules)

    def forms(self, word: Listed, pos: Tag, family: str = "") -> list[Form]:
        """Return the forms of a base form, itself first; none if no word of `pos` ends as it does.

        The word's own type is taken if the model has it. If not, `family` narrows the choice.
        """
        if self._layout.lemma is None:
            return []
        tag = self._choose_type(word, pos, family or family_of(word.conjugation_type))
        reading = to_katakana(word.reading)
        pronunciation = to_katakana(word.pronunciation) or reading
        forms = [
            Form(
                word._replace(
                    surface=surface,
                    reading=replace_ending(reading, *rule.reading),
                    pronunciation=replace_ending(pronunciation, *rule.pronunciation),
                ),
                rule.tag,
                rule.details,
            )
            for rule in (self._rules(tag, pos, word.surface[-1]) if tag else ())
            if (surface := replace_ending(word.surface, *rule.surface))
        ]
        return sorted(forms, key=lambda form: (form.word.surface != word.surface, form.tag != tag))

    def _choose_type(self, word: Listed, pos: Tag, family: str) -> Tag | None:
        """Return the tag of the base form."""
        votes = self._votes(pos, word.surface[-1])
        tags = list(self._bases(pos, word.surface[-1]))
        tags = (
            [tag for tag in tags if tag[-2] == word.conjugation_type]
            or [tag for tag in tags if family and _family(tag) == family]
            or tags
        )
        regular = [tag for tag in tags if _family(tag) not in knowledge()["irregular"]] or tags
        for rank, likeness in enumerate(_likenesses(word.surface)):
            # That many words end in する says nothing of a word that only rhymes with them.
            tags = regular if rank >= _N_SPELLED_LIKENESSES else tags
            if sum(votes[likeness, tag] for tag in tags) >= _FEW:
                break
        return max(tags, key=lambda tag: votes[likeness, tag], default=None)

    def _count_votes(self, pos: Tag, last: str) -> Counter[tuple[str, Tag]]:
        votes: Counter[tuple[str, Tag]] = Counter()
        for tag, bases in self._bases(pos, last).items():
            for ending, count in Counter(base.surface[-3:] for base in bases).items():
                for likeness in _likenesses(ending):
                    votes[likeness, tag] += count
        return votes

    def _is_base_of(self, pos: Tag, tag: Tag) -> bool:
        return self._is_of(pos, tag) and is_base_form(tag[-1])

    def _is_of(self, pos: Tag, tag: Tag) -> bool:
        # A model without forms among its fields may have the type as a level of its POS.
        depth = 1 if self._layout.conjugation_form is None and self._layout.xpos else len(pos) - 2
        return tag[:depth] == pos[:depth]

    def _find_base_ids(self, pos: Tag) -> set[int]:
        return {kind.right_id for kind in self._kinds.all if self._is_base_of(pos, kind.tag)}

    def _find_bases(self, pos: Tag, last: str) -> dict[Tag, list[_Base]]:
        """Return the words of `pos` that end in the character `last`, by tag."""
        words = self._kinds.lexicon.lookup(s for s in self._base_surfaces(pos) if s[-1] == last)
        bases, ids = defaultdict(list), self._base_ids(pos)
        for i, surface in enumerate(words.surfaces):
            if words.right_ids[i] in ids:
                fields = split_row(words.features[i], self._n_named)
                if field_at(fields, self._layout.lemma) == surface:
                    bases[self._kinds.tag_in(fields)].append(_Base(surface, fields, words.costs[i]))
        return {tag: found for tag, found in bases.items() if self._is_base_of(pos, tag)}

    def _learn_rules(self, tag: Tag, pos: Tag, last: str) -> list[_Rule]:
        # Common words have most forms in a corpus. Short stems start too many other words.
        bases = sorted(self._bases(pos, last)[tag], key=lambda b: (_is_short(b.surface), b.cost))
        examples = {base.surface: base for base in reversed(bases[:_N_EXAMPLES])}
        shown: dict[tuple[Tag, Change], dict[str, _Rule]] = defaultdict(dict)
        for lemma, rule in self._rules_shown(examples, tag):
            shown[rule.tag, rule.surface].setdefault(lemma, rule)
        most: Counter[Tag] = Counter()
        for (form, _), rules in shown.items():
            most[form] = max(most[form], len(rules))
        least = 2 if len(examples) > 2 * _FEW else 1
        return [
            Counter(rules.values()).most_common(1)[0][0]
            for (form, _), rules in shown.items()
            if len(rules) >= max(least, _LEAST_SHARE * most[form])
            and form[-1] not in knowledge()["unwanted_forms"]
        ]

    def _rules_shown(self, examples: dict[str, _Base], tag: Tag) -> Iterator[tuple[str, _Rule]]:
        """Yield each entry of the examples, as its lemma and the way to it from the base form."""
        lexicon, layout = self._kinds.lexicon, self._layout
        words = lexicon.lookup(lexicon.starting_with(set(map(_stem, examples))))
        for i, features in enumerate(words.features):
            if tag[-2] != "*" and tag[-2] not in features:
                continue
            fields = split_row(features, self._n_named)
            base = examples.get(field_at(fields, layout.lemma))
            if base is None or not words.surfaces[i].startswith(_stem(base.surface)):
                continue
            own = self._kinds.tag_in(fields)
            change = endings(base.surface, words.surfaces[i])
            if self._is_of(tag, own) and own[-2] == tag[-2] and _is_ending(change):
                reading, pronunciation = (
                    _sound_change(value_at(base.fields, at), value_at(fields, at), change)
                    for at in (layout.reading, layout.pronunciation)
                )
                details = words.details[i] if words.details else ""
                yield base.surface, _Rule(own, change, reading, pronunciation, _ids_in(details))


@functools.cache
def _family(tag: Tag) -> str:
    return family_of(" ".join(tag))


def _stem(base: str) -> str:
    return base[: max(len(base) - _LONGEST_ENDING, 1)]


def _is_short(base: str) -> bool:
    return len(_stem(base)) == 1 and bool(is_kana(base[0]) or base.isascii())


def _is_ending(change: Change) -> bool:
    """A change of kanji makes another spelling of the word, and no form of it."""
    return all(is_kana(text) or text.isascii() or text[0] < "\u2e80" for text in change)


def _sound_change(base: str, form: str, spelled: Change) -> Change:
    """Return how a reading changes; as the spelling does, if it changes more than at its end."""
    change = endings(to_katakana(base), to_katakana(form))
    if base and form and len(change[0]) <= len(spelled[0]):
        return change
    return to_katakana(spelled[0]), to_katakana(spelled[1])


def _ids_in(details: str) -> str:
    """ChaSen's details start with the ids of the type and form; the rest is the word's own."""
    return ",".join(details.split(",")[:2]) if "," in details else ""


def _likenesses(surface: str) -> list[str]:
    """Describe a word's end ever more widely: first by its spelling, and then by its sound."""
    padded = surface.rjust(3)
    far, near = padded[-3], padded[-2]
    script, vowel = _sound_of(near)
    return [f"{_sound_of(far)[0]} {near}", near, f"{script} {vowel}", f"vowel {vowel}", ""]


@functools.cache
def _sound_of(character: str) -> tuple[str, str]:
    """Return the script and vowel of a kana, which its name gives: KATAKANA LETTER ZU."""
    name = unicodedata.name(character, "")
    return (name.split()[0], name[-1]) if is_kana(character) and name else ("other", "")
