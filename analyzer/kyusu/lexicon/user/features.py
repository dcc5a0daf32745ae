"""Lay the values of a word out as the model's own features are."""

import functools
from collections.abc import Callable

from kyusu.lexicon.layouts import layouts
from kyusu.lexicon.user.kana import is_hiragana, is_kana, to_hiragana, to_katakana
from kyusu.lexicon.user.kinds import Kinds, Tag, value_at
from kyusu.lexicon.user.listed import Listed
from kyusu.lexicon.words import quote_value

_N_SAMPLES = 50
# UniDic spells a word and its base form in further columns, which its own formats print.
_FURTHER: dict[str, Callable[[Listed, Listed], str]] = {
    "orth": lambda word, _: word.surface,
    "orthBase": lambda _, base: base.surface,
    "lForm": lambda _, base: to_katakana(base.reading),
    "pronBase": lambda _, base: to_katakana(base.pronunciation or base.reading),
}


class FeatureWriter:
    def __init__(self, kinds: Kinds) -> None:
        self._kinds = kinds
        self._layout = layout = kinds.layout
        self._tag_indexes = [*layout.pos, layout.conjugation_type, layout.conjugation_form]
        self._width = max(len(kinds.all[0].fields) if kinds.all else 1, kinds.n_named)
        self._blank_rows: dict[Tag, list[str]] = {}

    def row(self, word: Listed, tag: Tag, base: Listed | None = None) -> str:
        """`base` is the word of which `word` is a form."""
        if tag not in self._blank_rows:
            self._blank_rows[tag] = self._blank_row(tag)
        fields, base = self._blank_rows[tag].copy(), base or word
        if self._layout.lemma is not None:
            fields[self._layout.lemma] = quote_value(word.lemma or base.surface)
        if self._layout.normalized is not None and not self._layout.normalized_within:
            fields[self._layout.normalized] = quote_value(word.lemma or base.surface)
        if word.reading:
            for at, value in (
                (self._layout.pronunciation, word.pronunciation or word.reading),
                (self._layout.reading, word.reading),
            ):
                if at is not None:
                    fields[at] = self._sound(value)
        for label, at in self._further_columns:
            fields[at] = quote_value(_FURTHER[label](word, base))
        return ",".join(fields)

    def _blank_row(self, tag: Tag) -> list[str]:
        fields = ["*"] * self._width
        for i, level in zip(self._tag_indexes, tag, strict=True):
            if i is not None and level != "*":
                fields[i] = quote_value(level)
        return fields

    def _sound(self, reading: str) -> str:
        if self._is_hiragana is not None:
            reading = to_hiragana(reading) if self._is_hiragana else to_katakana(reading)
        return quote_value(reading)

    @functools.cached_property
    def _is_hiragana(self) -> bool | None:
        """Tell in which kana the model writes readings; None if it uses neither."""
        readings = [value_at(k.fields, self._layout.reading) for k in self._kinds.all[:_N_SAMPLES]]
        votes = [bool(is_hiragana(reading)) for reading in readings if is_kana(reading)]
        return 2 * sum(votes) > len(votes) if votes else None

    @functools.cached_property
    def _further_columns(self) -> list[tuple[str, int]]:
        # Only UniDic has columns between the form and the lemma, so others need not look.
        if (self._layout.lemma or 0) <= len(self._tag_indexes):
            return []
        alike = (each for each in layouts().values() if each.fields(self._width) == self._layout)
        labels = next((layout.labels(self._width) for layout in alike), {})
        return [(label, labels[label]) for label in _FURTHER if label in labels]
