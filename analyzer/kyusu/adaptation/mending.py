"""Move the costs of single words, as little as it takes for the examples to come out right.

Each round analyzes the examples. Wherever a rival path beats the wanted one, or nearly does, a
demand says by how much the wanted words must gain. `Program` then finds the change that meets all
demands so far and touches least text.
"""

import itertools
from collections import Counter
from collections.abc import Hashable, Iterator
from typing import NamedTuple

import numpy as np

from kyusu.adaptation.adding import Adder
from kyusu.adaptation.draft import Draft
from kyusu.adaptation.examples import Example, Wanted
from kyusu.adaptation.harm import Cell, Harm
from kyusu.adaptation.program import Program
from kyusu.corpus.types import BLANK, Sentence, tag_indexes
from kyusu.lexicon.dictionary import FORBIDDEN
from kyusu.lexicon.mecab.rows import MAX_COST, MIN_COST
from kyusu.lexicon.words import join_row, split_row
from kyusu.output._token import Token
from kyusu.pipeline._worker import Mode, Worker
from kyusu.pipeline.spans import Span
from kyusu.progress import track

_MAX_ROUNDS = 12
# A mended place is to lead by this much, so that it holds beside other words too.
_WIDE_LEAD = 4000
_BARE_LEAD = 20
# A force over a word's rate is how far the word can move. For the wide lead, only rare ones do.
_GENTLE_FORCE = 0.5
STRONG_FORCE = 50.0
# Any large corpus has slips, which must not move common words.
SAMPLE_FORCE = 0.1


class _Path(NamedTuple):
    tokens: list[Token]
    cost: int


class _Place(NamedTuple):
    """The part of a path between two tokens that another path shares with it."""

    path: _Path
    first: int
    end: int

    @property
    def tokens(self) -> list[Token]:
        return self.path.tokens[self.first : self.end]

    def cost(self) -> int:
        tokens, total = self.path
        if self.end < len(tokens):
            total = tokens[self.end].total_cost - tokens[self.end].cost
        return total - (tokens[self.first - 1].total_cost if self.first else 0)


class _Case(NamedTuple):
    example: Example
    spans: list[Span]  # the constraints under which the search finds the wanted path
    mended: set[tuple[int, int]]  # the spans that want a wide lead
    is_guard: bool = False  # it is no example, but a word that must not be lost


class Mender:
    def __init__(self, draft: Draft, adder: Adder, examples: list[Example], force: float) -> None:
        self._draft, self._adder, self._force = draft, adder, force
        self._words = words = draft.dictionary.words
        self._matrix = draft.dictionary.connections.costs
        self._first_matrix: dict[Cell, int] = {}
        seen = Counter(word.surface for example in examples for word in example.words.values())
        self._program = Program(Harm(words, seen))
        self._entries: dict[tuple[str, tuple[str, ...]], int] = {}
        for i in sorted(draft.matched, key=words.costs.__getitem__):
            self._entries.setdefault((words.surfaces[i], tuple(split_row(words.features[i]))), i)
        self._first = self._worker({})
        self._cases: list[_Case] = []
        self._guarded: set[str] = set()
        self._doubted: set[str] = set()

    def add(self, example: Example, mended: set[tuple[int, int]]) -> None:
        spans: list[Span] = [(*span, self._pattern(word)) for span, word in example.words.items()]
        self._cases.append(_Case(example, spans, mended))

    def run(self) -> None:
        for _ in track(range(_MAX_ROUNDS), "mending"):
            # With the wanted words made dearer, the rivals that come too close show up.
            handicaps = {
                entry: _WIDE_LEAD // 2 if case.is_guard else _WIDE_LEAD
                for case in self._cases
                for span in case.mended
                for entry in self._adder.fitting(case.example.words[span])
            }
            workers = self._worker({}), self._worker(handicaps)
            n_new = sum([self._try(case, workers, handicaps) for case in self._cases])
            if not n_new:
                break
            self._program.solve()
            self._move_cells()
            self._guard_raised_words()
        for first, forms in self._adder.forms.items():
            self._program.changes.update(dict.fromkeys(forms, self._program.changes[first]))
        for entry in list(self._program.changes):
            if isinstance(entry, int):
                self._words.costs[entry] = self._cost(entry)

    def _pattern(self, word: Wanted) -> str | None:
        fields = self._draft.fields
        values = dict(zip(tag_indexes(fields), word.tag, strict=False))
        for entry in self._adder.fitting(word)[:1]:
            row = split_row(self._words.features[entry])
            parts = (fields.lemma, word.lemma), (fields.reading, word.reading)
            values |= {index: row[index] for index, said in parts if index is not None and said}
        return join_row(values.get(i, BLANK) for i in range(max(values) + 1)) if values else None

    def _cost(self, entry: int) -> int:
        cost = self._words.costs[entry]
        moved = cost + round(self._program.changes.get(entry, 0))
        return min(max(moved, min(MIN_COST, cost)), max(MAX_COST, cost))

    def _worker(self, handicaps: dict[int, int]) -> Worker:
        costs = [self._cost(i) + handicaps.get(i, 0) for i in self._draft.matched]
        return self._draft.worker(self._draft.small_copy(costs))

    def _move_cells(self) -> None:
        for cell, change in self._program.changes.items():
            if isinstance(cell, Cell):
                cost = self._first_matrix.setdefault(cell, int(self._matrix[cell])) + change
                self._matrix[cell] = np.clip(round(cost), MIN_COST, FORBIDDEN - 1)

    def _guard_raised_words(self) -> None:
        """人参 must lose within 外国人参政権, but not where it stands alone."""
        for entry, change in self._program.changes.items():
            surface = self._words.surfaces[entry] if isinstance(entry, int) and change > 0 else ""
            if surface and surface not in self._guarded | self._doubted:
                self._guarded.add(surface)
                span = 0, len(surface)
                if len(_best(self._first, surface).tokens) == 1:
                    guard = Example(Sentence([]), surface, {span: Wanted(surface)}, [])
                    self._cases.append(_Case(guard, [(*span, None)], {span}, True))

    def _try(self, case: _Case, workers: tuple[Worker, Worker], handicaps: dict[int, int]) -> int:
        """Make the demands of one case, and count those that are new."""
        example, n_new = case.example, 0
        wanted = _best(workers[0], example.text, case.spans)
        for worker, extras in zip(workers, ({}, handicaps), strict=True):
            for own, rival in _differences(wanted, _best(worker, example.text)):
                if not all(example.is_met_by(token, self._draft.fields) for token in rival.tokens):
                    extra = sum(extras.get(self._entry_of(token), 0) for token in rival.tokens)
                    n_new += self._demand(case, own, rival, rival.cost() - extra - own.cost())
        return n_new

    def _demand(self, case: _Case, own: _Place, rival: _Place, lead: int) -> int:
        factors: Counter[Hashable] = Counter(map(self._entry_of, rival.tokens))
        factors.subtract(map(self._entry_of, own.tokens))
        del factors[-1]
        cells: Counter[Hashable] = Counter(self._cells(rival))
        cells.subtract(self._cells(own))
        by_words, by_cells = (
            sum(n * self._program.changes.get(key, 0) for key, n in part.items())
            for part in (factors, cells)
        )
        if case.is_guard:
            first_lead = lead - by_words - by_cells
            least = min(first_lead, _WIDE_LEAD) / 2 - first_lead
            return self._program.demand(factors, least, _GENTLE_FORCE)
        edges = {edge for span in case.example.words for edge in span}
        self._doubted |= {t.surface for t in rival.tokens if {t.start, t.end} <= edges}
        least = _BARE_LEAD - lead + by_words + by_cells
        n_new = int(self._program.demand({**factors, **cells}, least, self._force))
        if any((token.start, token.end) in case.mended for token in own.tokens):
            least += _WIDE_LEAD - _BARE_LEAD
            n_new += self._program.demand(factors, least, _GENTLE_FORCE)
        return n_new

    def _entry_of(self, token: Token) -> int:
        """Return -1 for an unknown word, whose cost stays."""
        key = self._draft.spell(token.surface), token.features
        return -1 if token.unknown else self._entries.get(key, -1)

    def _cells(self, place: _Place) -> Iterator[Cell]:
        """Under trigrams, two words do not tell which cell joins them."""
        if not self._draft.dictionary.connections.branches:
            tokens = place.path.tokens[max(place.first - 1, 0) : place.end + 1]
            for before, after in itertools.pairwise(map(self._entry_of, tokens)):
                cell = Cell(self._words.right_ids[before], self._words.left_ids[after])
                if min(before, after) >= 0 and self._matrix[cell] != FORBIDDEN:
                    yield cell


def _best(worker: Worker, text: str, spans: list[Span] | None = None) -> _Path:
    return _Path(*worker.paths(text, spans, Mode())[0])


def _differences(one: _Path, other: _Path) -> Iterator[tuple[_Place, _Place]]:
    places = {(t.start, t.end, t.features, t.unknown): i for i, t in enumerate(other.tokens)}
    found = (places.get((t.start, t.end, t.features, t.unknown)) for t in one.tokens)
    shared = [(i, k) for i, k in enumerate(found) if k is not None]
    bounds = [(-1, -1), *shared, (len(one.tokens), len(other.tokens))]
    for (i, k), (next_i, next_k) in itertools.pairwise(bounds):
        if next_i > i + 1 and next_k > k + 1:
            yield _Place(one, i + 1, next_i), _Place(other, k + 1, next_k)
