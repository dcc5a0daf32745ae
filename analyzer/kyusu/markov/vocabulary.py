"""Number the tags and words of a corpus and a lexicon, so that counting is array work."""

import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kyusu.corpus.types import BLANK, STAR, Corpus, tag_indexes
from kyusu.errors import DataError
from kyusu.lexicon.settings import Fields
from kyusu.lexicon.words import Words, quote_value, split_row

Tag = tuple[str, ...]
Ints = NDArray[np.int64]

# The first tags are no word's: the sentence boundary, then B, I, E and S.
BOUNDARY = 0
POC_TAGS = (1, 2, 3, 4)
N_RESERVED_TAGS = 5
MAX_TAGS = 8000
_MAX_LENGTH = 6
# A lexicon that has fewer of the corpus's tokens' tags than this follows another tag set.
_MIN_SHARED_TAGS = 0.5
_NAMED_PARTS = ("conjugation_type", "conjugation_form", "lemma", "reading", "pronunciation")


@dataclass
class Vocabulary:
    """An entry is a surface with a tag. Arrays are by entry unless they say otherwise."""

    fields: Fields
    n_fields: int
    tags: list[Tag]  # POS levels, then conjugation type and form where the corpus has them
    surfaces: list[str]  # as the search spells them
    lemmas: list[str]
    features: list[str]
    shapes: list[str]  # each character spelled as its category
    tag_ids: Ints
    # Equal where entries share their surface, their lemma, or their length and outer categories.
    surface_ids: Ints
    lemma_ids: Ints
    look_ids: Ints
    in_lexicon: NDArray[np.bool_]
    tokens: Ints  # the corpus, as entries
    starts: Ints  # of each sentence in `tokens`, and their end

    def __len__(self) -> int:
        return len(self.surfaces)

    def counts(self) -> Ints:
        return np.bincount(self.tokens, minlength=len(self))

    def row_of(self, tag_id: int) -> str:
        """Return the features of an unknown word with a tag."""
        values = dict(zip(tag_indexes(self.fields), self.tags[tag_id], strict=False))
        return ",".join(_field(values.get(i, BLANK)) for i in range(self.n_fields))

    def part(self, sentences: NDArray[np.bool_]) -> "Vocabulary":
        """Keep some sentences. An entry that neither they nor the lexicon have is then no word."""
        lengths = np.diff(self.starts)
        tokens = self.tokens[np.repeat(sentences, lengths)]
        return replace(self, tokens=tokens, starts=np.append(0, lengths[sentences].cumsum()))

    def occurring_in(self, texts: Iterable[str]) -> NDArray[np.bool_]:
        """Tell which entries' surfaces are somewhere in the texts."""
        if not self.in_lexicon.any():
            return np.ones(len(self), bool)
        lengths: defaultdict[str, set[int]] = defaultdict(set)
        for surface in self.surfaces:
            lengths[surface[:2]].add(len(surface))
        found = {*(text := "\n".join(texts))}
        for start in range(len(text)):
            for length in lengths.get(text[start : start + 2], ()):
                found.add(text[start : start + length])
        return np.fromiter(map(found.__contains__, self.surfaces), bool, len(self))


def number(items: Iterable[Any]) -> Ints:
    """Give equal items one number, counting from 0 in order of appearance."""
    numbers: dict[Any, int] = {}
    return np.array([numbers.setdefault(item, len(numbers)) for item in items], np.int64)


def _field(value: str) -> str:
    return BLANK if value == BLANK and value is not STAR else quote_value(value)


class _Builder:
    def __init__(self, fields: Fields, spell: Callable[[str], str]) -> None:
        self.fields = fields
        self.spell = spell
        self.indexes = tag_indexes(fields)
        self.tags: dict[Tag, int] = {}
        self.entries: dict[tuple[str, int], int] = {}
        self.rows: list[tuple[str, ...] | str] = []  # a corpus's fields, or a lexicon's row
        self.lemmas: list[str] = []

    def entry(self, surface: str, row: tuple[str, ...] | list[str]) -> int:
        tag = tuple([row[i] for i in self.indexes])
        tag_id = self.tags.setdefault(tag, N_RESERVED_TAGS + len(self.tags))
        entry = self.entries.setdefault((self.spell(surface), tag_id), len(self.entries))
        if entry == len(self.rows):
            lemma = BLANK if self.fields.lemma is None else row[self.fields.lemma]
            self.rows.append(tuple(row) if isinstance(row, tuple) else "")
            self.lemmas.append(surface if lemma == BLANK else lemma)
        return entry


def make_vocabulary(
    corpus: Corpus,
    lexicon: tuple[Words, Fields] | None,
    spell: Callable[[str], str],
    categories: str,
) -> Vocabulary:
    """Of rows that share surface and tag, the commonest in the corpus stays, or the cheapest.

    `categories` comes from `category_table`.
    """
    builder = _Builder(corpus.fields, spell)
    words = [(word.surface, word.features) for s in corpus.sentences for word in s.words]
    entry_of = {word: builder.entry(*word) for word, _ in Counter(words).most_common()}
    tokens = np.fromiter(map(entry_of.__getitem__, words), np.int64, len(words))
    n_fields = len(words[0][1])
    listed: list[int] = []
    if lexicon is not None:
        n_fields, listed = _add_lexicon(builder, *lexicon, n_fields)
    if len(builder.tags) > MAX_TAGS:
        raise DataError(
            f"there are {len(builder.tags):,} tags, more than the limit of {MAX_TAGS:,}"
        )
    tag_ids = np.array([tag_id for _, tag_id in builder.entries], np.int64)
    in_lexicon = np.zeros(len(tag_ids), bool)
    in_lexicon[listed] = True
    if (
        lexicon is not None
        and np.isin(tag_ids, tag_ids[in_lexicon])[tokens].mean() < _MIN_SHARED_TAGS
    ):
        raise DataError(
            "the lexicon's tags are not the corpus's; give one of the same tag set, or none"
        )
    padding = (BLANK,) * n_fields
    surfaces = [surface for surface, _ in builder.entries]
    shapes = [sys.intern(surface.translate(categories)) for surface in surfaces]
    looks = {shape: (shape[0], shape[-1], min(len(shape), _MAX_LENGTH)) for shape in set(shapes)}
    return Vocabulary(
        corpus.fields,
        n_fields,
        [()] * N_RESERVED_TAGS + list(builder.tags),
        surfaces,
        builder.lemmas,
        [
            row if isinstance(row, str) else ",".join(map(_field, (row + padding)[:n_fields]))
            for row in builder.rows
        ],
        shapes,
        tag_ids,
        number(surfaces),
        number(builder.lemmas),
        number(map(looks.__getitem__, shapes)),
        in_lexicon,
        tokens,
        np.cumsum([0, *(len(sentence.words) for sentence in corpus.sentences)]),
    )


def _add_lexicon(
    builder: _Builder, words: Words, own: Fields, n_fields: int
) -> tuple[int, list[int]]:
    """Add the entries; return the number of fields that rows now have, and the entries' numbers."""
    wanted = builder.fields
    sources = dict(zip(wanted.pos, own.pos, strict=False)) | {
        getattr(wanted, part): getattr(own, part)
        for part in _NAMED_PARTS
        if None not in (getattr(wanted, part), getattr(own, part))
    }
    # Where the layouts agree, the lexicon's rows stay whole, with any further fields.
    is_same = wanted.pos == own.pos and all(index == source for index, source in sources.items())
    named = [i for i in (wanted.lemma, wanted.reading) if i is not None]
    listed = []
    for index in np.argsort(words.costs, kind="stable").tolist():
        if not builder.spell(words.surfaces[index]).strip(" "):
            continue  # White space is no word.
        text = words.features[index]
        row = split_row(text)
        if not is_same or len(row) < n_fields:
            row = [
                row[sources[i]] if sources.get(i, len(row)) < len(row) else BLANK
                for i in range(n_fields)
            ]
            text = ",".join(map(_field, row))
        entry = builder.entry(words.surfaces[index], row)
        listed.append(entry)
        present = builder.rows[entry]
        if not present or (isinstance(present, tuple) and all(present[i] == row[i] for i in named)):
            builder.rows[entry] = text
    if is_same:
        widths = Counter(len(split_row(row)) for row in words.features[:: len(words) // 200 + 1])
        n_fields = max([n_fields, *(width for width, _ in widths.most_common(1))])
    return n_fields, listed
