"""Number the tags and words of a corpus and a lexicon, so that counting is array work."""

import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from kyusu.corpus.types import BLANK, STAR, Corpus, Word, tag_indexes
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
_UNSEEN_COUNT = 0.5
_NAMED_PARTS = (
    "conjugation_type",
    "conjugation_form",
    "lemma",
    "reading",
    "pronunciation",
    "lexicon_pos",
)


class Variant(NamedTuple):
    """Another row of an entry, as with another reading or lemma."""

    entry: int
    features: str
    odds: float  # of this row against the entry's own, by the corpus's counts


@dataclass
class Vocabulary:
    """An entry is a surface with a tag. Arrays are by entry unless they say otherwise."""

    fields: Fields
    n_fields: int
    tags: list[Tag]  # POS levels, then conjugation type and form where the corpus has them
    surfaces: list[str]  # as the search spells them
    lemmas: list[str]
    features: list[str]  # the row that the corpus has most often, or else the lexicon's cheapest
    variants: list[Variant]  # every other row
    shapes: list[str]  # each character spelled as its category
    tag_ids: Ints
    # Equal where entries share their surface, their lemma, or their length and outer categories.
    surface_ids: Ints
    lemma_ids: Ints
    look_ids: Ints
    in_lexicon: NDArray[np.bool_]
    lexicon_costs: Ints  # 0 where the lexicon lacks the entry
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
        return occurring(self.surfaces, texts)


def occurring(surfaces: list[str], texts: Iterable[str]) -> NDArray[np.bool_]:
    """Tell which surfaces are somewhere in the texts."""
    lengths: defaultdict[str, set[int]] = defaultdict(set)
    for surface in surfaces:
        lengths[surface[:2]].add(len(surface))
    found = {*(text := "\n".join(texts))}
    for start in range(len(text)):
        for length in lengths.get(text[start : start + 2], ()):
            found.add(text[start : start + length])
    return np.fromiter(map(found.__contains__, surfaces), bool, len(surfaces))


def number(items: Iterable[Any]) -> Ints:
    """Give equal items one number, counting from 0 in order of appearance."""
    numbers: dict[Any, int] = {}
    return np.array([numbers.setdefault(item, len(numbers)) for item in items], np.int64)


def _field(value: str) -> str:
    return BLANK if value == BLANK and value is not STAR else quote_value(value)


@dataclass(slots=True)
class _Row:
    text: str
    count: float
    is_listed: bool


class _Builder:
    def __init__(self, fields: Fields, n_fields: int, spell: Callable[[str], str]) -> None:
        self.fields = fields
        self.n_fields = n_fields
        self.spell = spell
        self.indexes = tag_indexes(fields)
        self.tags: dict[Tag, int] = {}
        self.entries: dict[tuple[str, int], int] = {}
        self.features: list[str] = []
        self.lemmas: list[str] = []
        # Of the entries that the corpus has, and of those with several rows in the lexicon.
        self.rows: dict[int, list[_Row]] = {}

    def add_seen(self, surface: str, row: tuple[str, ...], count: int) -> int:
        """A reading such as にほん/にっぽん counts for each of its parts."""
        fields = [*row, *[BLANK] * (self.n_fields - len(row))]
        entry, at = self._entry(surface, fields, ""), self.fields.reading
        choices = [fields]
        if at is not None and "/" in row[at].strip("/") and "/" not in surface:
            choices = [
                [*fields[:at], part, *fields[at + 1 :]] for part in row[at].split("/") if part
            ]
        rows = self.rows.setdefault(entry, [])
        for text in (",".join(map(_field, choice)) for choice in choices):
            if not any(known.text == text for known in rows):
                rows.append(_Row(text, 0, False))
            next(known for known in rows if known.text == text).count += count / len(choices)
        return entry

    def add_listed(self, surface: str, row: list[str], text: str) -> int:
        """The lexicon's row may say more than the corpus's, so it takes the place of its like."""
        n_entries, entry = len(self.features), self._entry(surface, row, text)
        if entry == n_entries:
            return entry
        rows = self.rows.setdefault(entry, [_Row(self.features[entry], 0, True)])
        for known in rows:
            if not known.is_listed and self._sense(split_row(known.text)) == self._sense(row):
                known.text, known.is_listed = text, True
            if known.text == text:
                return entry
        rows.append(_Row(text, 0, True))
        return entry

    def choose_rows(self) -> list[Variant]:
        """Give each entry its commonest row, and return the others."""
        variants = []
        for entry, rows in self.rows.items():
            first, *others = sorted(rows, key=lambda row: -row.count)
            self.features[entry] = first.text
            variants += [
                Variant(entry, row.text, (row.count + _UNSEEN_COUNT) / (first.count + 1))
                for row in others
            ]
        return variants

    def _sense(self, row: list[str]) -> list[str]:
        return [row[i] for i in (self.fields.lemma, self.fields.reading) if i is not None]

    def _entry(self, surface: str, row: list[str], text: str) -> int:
        tag = tuple([row[i] for i in self.indexes])
        tag_id = self.tags.setdefault(tag, N_RESERVED_TAGS + len(self.tags))
        entry = self.entries.setdefault((self.spell(surface), tag_id), len(self.entries))
        if entry == len(self.features):
            lemma = BLANK if self.fields.lemma is None else row[self.fields.lemma]
            self.features.append(text)
            self.lemmas.append(surface if lemma == BLANK else lemma)
        return entry


def make_vocabulary(
    corpus: Corpus,
    lexicon: tuple[Words, Fields] | None,
    spell: Callable[[str], str],
    categories: str,
    hidden: Iterable[Word] = (),
) -> Vocabulary:
    """`lexicon` has the corpus's tag set. `categories` comes from `category_table`.

    `hidden` are words that the text spells otherwise. If it has them nowhere, they count as listed.
    """
    words = [(word.surface, word.features) for s in corpus.sentences for word in s.words]
    n_given = len(words[0][1])
    n_fields = max(n_given, _whole_width(corpus.fields, *lexicon) if lexicon else 0)
    builder = _Builder(corpus.fields, n_fields, spell)
    entry_of = {word: builder.add_seen(*word, n) for word, n in Counter(words).most_common()}
    costs: dict[int, int] = {}
    n_seen = len(builder.entries)
    for word, n in Counter((word.surface, word.features) for word in hidden).most_common():
        if (entry := builder.add_seen(*word, n)) >= n_seen:
            costs[entry] = 0
    for surface, row, text, cost in rows_as(corpus.fields, n_given, *lexicon) if lexicon else ():
        if spell(surface).strip(" "):  # White space is no word.
            costs.setdefault(builder.add_listed(surface, row, text), cost)
    if len(builder.tags) > MAX_TAGS:
        raise DataError(
            f"there are {len(builder.tags):,} tags, more than the limit of {MAX_TAGS:,}"
        )
    in_lexicon = np.zeros(len(builder.entries), bool)
    lexicon_costs = np.zeros(len(builder.entries), np.int64)
    in_lexicon[list(costs)], lexicon_costs[list(costs)] = True, list(costs.values())
    surfaces = [surface for surface, _ in builder.entries]
    shapes = [sys.intern(surface.translate(categories)) for surface in surfaces]
    looks = {shape: (shape[0], shape[-1], min(len(shape), _MAX_LENGTH)) for shape in set(shapes)}
    return Vocabulary(
        fields=corpus.fields,
        n_fields=n_fields,
        tags=[()] * N_RESERVED_TAGS + list(builder.tags),
        surfaces=surfaces,
        lemmas=builder.lemmas,
        variants=builder.choose_rows(),
        features=builder.features,
        shapes=shapes,
        tag_ids=np.array([tag_id for _, tag_id in builder.entries], np.int64),
        surface_ids=number(surfaces),
        lemma_ids=number(builder.lemmas),
        look_ids=number(map(looks.__getitem__, shapes)),
        in_lexicon=in_lexicon,
        lexicon_costs=lexicon_costs,
        tokens=np.fromiter(map(entry_of.__getitem__, words), np.int64, len(words)),
        starts=np.cumsum([0, *(len(sentence.words) for sentence in corpus.sentences)]),
    )


def rows_as(
    wanted: Fields, n_fields: int, words: Words, own: Fields
) -> Iterator[tuple[str, list[str], str, int]]:
    """Yield surface, fields, row and cost for a lexicon's entries, the cheapest first.

    The rows are in a corpus's layout. If that is their own, they stay whole, with further fields.
    """
    sources, is_same = _sources(wanted, own), _is_same_layout(wanted, own)
    for index in np.argsort(words.costs, kind="stable").tolist():
        text = words.features[index]
        row = split_row(text)
        if not is_same or len(row) < n_fields:
            row = [
                row[sources[i]] if sources.get(i, len(row)) < len(row) else BLANK
                for i in range(n_fields)
            ]
            text = ",".join(map(_field, row))
        yield words.surfaces[index], row, text, words.costs[index]


def _sources(wanted: Fields, own: Fields) -> dict[int, int]:
    return dict(zip(wanted.pos, own.pos, strict=False)) | {
        getattr(wanted, part): getattr(own, part)
        for part in _NAMED_PARTS
        if None not in (getattr(wanted, part), getattr(own, part))
    }


def _is_same_layout(wanted: Fields, own: Fields) -> bool:
    return wanted.pos == own.pos and all(a == b for a, b in _sources(wanted, own).items())


def _whole_width(wanted: Fields, words: Words, own: Fields) -> int:
    """Return how many fields the lexicon's rows have, if they are to stay whole."""
    widths = Counter(len(split_row(row)) for row in words.features[:: len(words) // 200 + 1])
    return widths.most_common(1)[0][0] if widths and _is_same_layout(wanted, own) else 0
