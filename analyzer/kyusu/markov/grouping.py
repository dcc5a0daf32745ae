"""Position-wise grouping: which words are tags of their own, and which tags count as one.

See section 3.1 and 3.2 of Asahara and Matsumoto (2000).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from kyusu.corpus.types import BLANK
from kyusu.errors import OptionError
from kyusu.markov.options import MarkovOptions, Rule
from kyusu.markov.vocabulary import N_RESERVED_TAGS, Ints, Vocabulary, number

_PATTERN_KEYS = {"pos": (str, list), "type": (str,), "form": (str,), "word": (str, list)}
_RULE_KEYS = {
    **_PATTERN_KEYS,
    "drop": (list,),
    "depth": (int,),
    "as": (dict,),
    "rate": (int, float),
}


class Unit(NamedTuple):
    """A tag of the extended tag set: a tag of the corpus, or one word of it."""

    pos: tuple[str, ...]
    type: str = BLANK
    form: str = BLANK
    word: str | None = None
    reserved: int | None = None
    lexicon_pos: str = BLANK


class Pattern:
    def __init__(self, rule: Rule) -> None:
        if not isinstance(rule, dict) or not all(
            isinstance(value, _RULE_KEYS.get(key, ())) for key, value in rule.items()
        ):
            raise OptionError(
                f"cannot read the rule {rule!r}; its keys can be {', '.join(_RULE_KEYS)}"
            )
        if not 0 <= rule.get("rate", 0) <= 1 or not all(
            part in ("type", "form", "word") for part in rule.get("drop", [])
        ):
            raise OptionError(f"in {rule!r}, rate is from 0 to 1 and drop lists type, form or word")
        self.rule = rule
        self.pos = _listed(rule.get("pos", []))
        self.words = set(_listed(rule["word"])) if "word" in rule else None

    def fits_tag(self, unit: Unit) -> bool:
        return (
            unit.reserved is None
            and len(self.pos) <= len(unit.pos)
            and all(want in (BLANK, have) for want, have in zip(self.pos, unit.pos, strict=False))
            and self.rule.get("type", unit.type) == unit.type
            and self.rule.get("form", unit.form) == unit.form
        )

    def fits(self, unit: Unit) -> bool:
        return (self.words is None or unit.word in self.words) and self.fits_tag(unit)

    def regroup(self, unit: Unit) -> Unit:
        if "as" in self.rule:
            other = Pattern(self.rule["as"])
            pos = (*other.pos, *[BLANK] * len(unit.pos))[: len(unit.pos)]
            word = min(other.words) if other.words else None
            return Unit(pos, other.rule.get("type", BLANK), other.rule.get("form", BLANK), word)
        blanks: dict[str, Any] = {"type": BLANK, "form": BLANK, "word": None}
        unit = unit._replace(**{part: blanks[part] for part in self.rule.get("drop", [])})
        return unit._replace(pos=unit.pos[: self.rule.get("depth")])


def _listed(value: str | list[Any]) -> list[str]:
    return [value] if isinstance(value, str) else list(map(str, value))


def tag_units(vocabulary: Vocabulary) -> list[Unit]:
    fields = vocabulary.fields
    indexes = fields.conjugation_type, fields.conjugation_form, fields.lexicon_pos
    parts = zip(("type", "form", "lexicon_pos"), indexes, strict=True)
    names = [name for name, index in parts if index is not None]
    n_levels = len(fields.pos)
    return (
        [Unit((), reserved=tag) for tag in range(N_RESERVED_TAGS)]
        + [
            Unit(tag[:n_levels])._replace(**dict(zip(names, tag[n_levels:], strict=True)))  # type: ignore[arg-type]
            for tag in vocabulary.tags[N_RESERVED_TAGS:]
        ]
    )


def word_of(vocabulary: Vocabulary, tags: list[Unit], entry: int) -> str:
    """Return the name by which rules know a word: its lemma if it conjugates, else its surface."""
    conjugates = tags[vocabulary.tag_ids[entry]].form != BLANK
    return vocabulary.lemmas[entry] if conjugates else vocabulary.surfaces[entry]


@dataclass
class Units:
    """The extended tag set. Its first units are the tags in order, less lexicalised words."""

    items: list[Unit]
    of_entry: Ints
    rates: list[float | None]  # a word's own smoothing rate, where a rule gives one


def frequent_count(counts: Ints, least: int, max_words: int) -> float:
    """Return the count from which a word is a tag of its own."""
    too_rare = np.sort(counts)[-max_words - 1] if len(counts) > max_words else 0
    return max(least or np.inf, int(too_rare) + 1)


def make_units(vocabulary: Vocabulary, counts: Ints, options: MarkovOptions) -> Units:
    tags = tag_units(vocabulary)
    groupings = (
        options.current,
        options.preceding,
        options.trigram_preceding,
        options.second_preceding,
    )
    others = [rule for rules in (*groupings, *options.trigrams) for rule in rules]
    # A word that any rule names needs a unit, even if the corpus lacks it.
    named = [p for p in map(Pattern, options.lexicalize + others) if p.words is not None]
    whole = [p for p in map(Pattern, options.lexicalize) if p.words is None]
    by_word: dict[str, list[Pattern]] = {}
    for pattern in named:
        for word in pattern.words or ():
            by_word.setdefault(word, []).append(pattern)
    by_tag = [[pattern for pattern in whole if pattern.fits_tag(tag)] for tag in tags]

    is_frequent = counts >= frequent_count(counts, options.frequent, options.max_frequent)
    may_be = is_frequent | (counts > 0) & np.array(list(map(bool, by_tag)))[vocabulary.tag_ids]
    if by_word:
        for column in vocabulary.surfaces, vocabulary.lemmas:
            may_be |= np.fromiter(map(by_word.__contains__, column), bool, len(column))
        may_be &= (counts > 0) | vocabulary.in_lexicon
    numbers = {unit: i for i, unit in enumerate(tags)}
    units = Units(tags.copy(), vocabulary.tag_ids.copy(), [None] * len(tags))
    for entry in np.flatnonzero(may_be).tolist():
        tag = vocabulary.tag_ids[entry]
        unit = tags[tag]._replace(word=word_of(vocabulary, tags, entry))
        patterns = [p for p in by_word.get(unit.word or "", []) if p.fits_tag(unit)]
        patterns += by_tag[tag] if counts[entry] else []
        if patterns or is_frequent[entry]:
            if unit not in numbers:
                numbers[unit] = len(units.items)
                units.items.append(unit)
                units.rates.append(
                    next((p.rule["rate"] for p in patterns if "rate" in p.rule), None)
                )
            units.of_entry[entry] = numbers[unit]
    return units


@dataclass
class Grouping:
    """A partition of the units at one position. Each class has a POS-level class above it."""

    of_unit: Ints
    keys: list[Unit]  # by class
    parent: Ints  # by class

    def __len__(self) -> int:
        return len(self.keys)


def make_grouping(units: Sequence[Unit], rules: list[Rule]) -> Grouping:
    """The first rule that fits a unit decides its class; one that no rule fits stands alone."""
    patterns = list(map(Pattern, rules))

    def regroup(unit: Unit, follow: bool = True) -> Unit:
        pattern = next(
            (p for p in patterns if p.fits(unit) and (follow or "as" not in p.rule)), None
        )
        if pattern is None:
            return unit
        return (
            regroup(pattern.regroup(unit), False) if "as" in pattern.rule else pattern.regroup(unit)
        )

    keys = list(map(regroup, units))
    distinct = list(dict.fromkeys(keys))
    return Grouping(number(keys), distinct, number(key._replace(word=None) for key in distinct))
