"""What the cost of a word or a connection sums, in a model that is trained from a corpus."""

import itertools
from collections.abc import Callable, Hashable, Iterable, Sequence

import numpy as np

from kyusu.corpus.types import BLANK
from kyusu.crf.field import NO_FEATURE, Numbering, Places, table_of
from kyusu.markov.events import Events
from kyusu.markov.grouped import NO_CONTEXT, States
from kyusu.markov.grouping import Unit, tag_units
from kyusu.markov.unknown import Guess
from kyusu.markov.vocabulary import POC_TAGS, Ints, Vocabulary, number

# Ways to look at a class, each of which leaves some parts out.
_VIEWS: dict[str, Callable[[Unit], Hashable]] = {
    "whole": lambda key: key,
    "pos": lambda key: (key.pos, key.reserved),
    "top": lambda key: (key.pos[:1], key.reserved),
    "form": lambda key: (key.pos[:1], key.reserved) if key.form == BLANK else key.form,
    "listed": lambda key: (key.lexicon_pos, key.form, key.reserved),
    "listed word": lambda key: (key.lexicon_pos, key.form, key.word, key.reserved),
}
# A connection sums a weight for each of these pairs: of the word before, and of the word after.
_PAIRS = [
    ("whole", "whole"),
    ("pos", "pos"),
    ("whole", "pos"),
    ("pos", "whole"),
    ("form", "whole"),
    ("form", "pos"),
]
_TRIGRAM_PAIRS = [("context", "whole"), ("context", "pos")]
# Where the lexicon has its own tag set.
_LISTED_PAIRS = [
    ("top", "top"),
    ("listed", "listed"),
    ("listed word", "listed word"),
    ("listed", "whole"),
    ("whole", "listed"),
]

_MAX_LENGTH = 8
_MAX_SCRIPTS = 3
_N_COST_RANKS = 12
# Counts and shares fall into steps that begin at these.
_COUNT_STEPS = (1, 2, 3, 5, 9, 20, 60)
_SHARE_STEPS = (0.004, 0.01, 0.03, 0.1, 0.2, 0.35, 0.5, 0.7, 0.9)
_N_COUNTS, _N_SHARES = len(_COUNT_STEPS) + 1, len(_SHARE_STEPS) + 1
# Of a guess's key, this many items have a weight with the tag, and this many have one alone.
_KEY_WITH_TAG, _KEY_ALONE = 6, 3


def connection_parts(states: States, numbering: Numbering) -> tuple[Places, Places]:
    classes = states.classes
    before, after = (
        {name: number(map(view, grouping.keys))[chosen] for name, view in _VIEWS.items()}
        for grouping, chosen in (
            (classes.preceding, states.preceding),
            (classes.current, states.current),
        )
    )
    before["context"] = states.contexts - NO_CONTEXT
    pairs = _PAIRS + _TRIGRAM_PAIRS * bool(before["context"].any())
    pairs += _LISTED_PAIRS * any(key.lexicon_pos != BLANK for key in classes.current.keys)
    return numbering.crossed((before[a], after[b]) for a, b in pairs)


class WordFeatures:
    """The features of entries, guesses and POC nodes, as rows of one width."""

    def __init__(self, vocabulary: Vocabulary, numbering: Numbering) -> None:
        self._vocabulary = vocabulary
        self._numbering = numbering
        self._first_tag = numbering.reserve(len(vocabulary.tags))
        self._pos = pos = number(map(_VIEWS["pos"], tag_units(vocabulary)))[vocabulary.tag_ids]
        shapes, of_entry = list(dict.fromkeys(vocabulary.shapes)), number(vocabulary.shapes)
        lengths = np.minimum(list(map(len, shapes)), _MAX_LENGTH)[of_entry]
        scripts = number(map(_scripts, shapes))[of_entry]
        self._looks = number((_scripts(shape), min(len(shape), 5)) for shape in shapes)[of_entry]
        firsts, lasts = (np.array([ord(s[at]) for s in vocabulary.surfaces]) for at in (0, -1))
        ranks = _cost_ranks(vocabulary)
        templates = [
            [np.arange(len(vocabulary))],
            [vocabulary.surface_ids],
            [vocabulary.lemma_ids, pos],
            *([pos, column] for column in (lengths, scripts, firsts, lasts, ranks)),
            [ranks],
        ]
        tags = self._first_tag + vocabulary.tag_ids
        self._fixed = table_of([tags, *(numbering.joined(*columns) for columns in templates)])
        # The shapes of the tables in which `of_entries` looks its counts up.
        self._shapes = [
            (pos.max() + 1, _N_COUNTS),
            (self._looks.max() + 1, 2, _N_COUNTS),
            (_N_COUNTS, _N_COUNTS, 2),
            (_N_COUNTS, _N_SHARES),
            (_N_COUNTS, _N_COUNTS),
        ]
        self._tables = [numbering.reserve(np.prod(shape)) for shape in self._shapes]
        self.width = self._fixed.shape[1] + len(self._tables)

    def of_entries(self, entries: Ints, events: Events) -> Places:
        """`events` has the counts, which must leave out the sentences that are learned from."""
        lemmas, is_listed = self._vocabulary.lemma_ids, self._vocabulary.in_lexicon[entries]
        counts, surface_counts = events.counts[entries], events.surface_counts[entries]
        lemma_counts = np.bincount(lemmas, events.counts)[lemmas[entries]]
        own, surface, lemma = np.digitize([counts, surface_counts, lemma_counts], _COUNT_STEPS)
        share = np.digitize(counts / np.maximum(surface_counts, 1), _SHARE_STEPS)
        cells = [
            (self._pos[entries], own),
            (self._looks[entries], is_listed, surface),
            (own, lemma, is_listed),
            (surface, share),
            (own, surface),
        ]
        places = map(np.ravel_multi_index, cells, self._shapes)
        return table_of([self._fixed[entries], *map(np.add, self._tables, places)])

    def of_guesses(self, guesses: list[Guess], is_final: bool) -> Places:
        """A key is a category, a set of categories, and the word's end backwards.

        Once the weights are final, a feature that is new has none.
        """
        names = (
            [
                ("unknown", tag),
                ("share", step),
                ("share", step, len(key)),
                *((key[:n], tag) for n in range(1, min(len(key), _KEY_WITH_TAG) + 1)),
                *((key[:n],) for n in range(1, min(len(key), _KEY_ALONE) + 1)),
            ]
            for (key, tag, *_), step in zip(guesses, _share_steps(guesses), strict=True)
        )
        return self._rows([guess.tag for guess in guesses], names, is_final)

    def of_open_tags(self, guesses: list[Guess], is_final: bool) -> Places:
        tags = [guess.tag for guess in guesses]
        pairs = zip(tags, _share_steps(guesses), strict=True)
        return self._rows(tags, ([("open", t), ("open share", n)] for t, n in pairs), is_final)

    def of_poc(self) -> Places:
        return self._rows(POC_TAGS, ([] for _ in POC_TAGS), True)

    def _rows(
        self, tags: Sequence[int], names: Iterable[Sequence[Hashable]], is_final: bool
    ) -> Places:
        place = self._numbering.known if is_final else self._numbering.named
        padding = [NO_FEATURE] * self.width
        rows = [
            [self._first_tag + tag, *map(place, own), *padding][: self.width]
            for tag, own in zip(tags, names, strict=True)
        ]
        return np.array(rows, np.uint32).reshape(len(rows), self.width)


def _scripts(shape: str) -> tuple[str, ...]:
    return tuple(category for category, _ in itertools.groupby(shape))[:_MAX_SCRIPTS]


def _share_steps(guesses: list[Guess]) -> list[int]:
    steps: list[int] = np.digitize([guess.share for guess in guesses], _SHARE_STEPS).tolist()
    return steps


def _cost_ranks(vocabulary: Vocabulary) -> Ints:
    """Say about how dear the lexicon holds each entry to be; 0 is for one that it lacks."""
    costs, is_listed = vocabulary.lexicon_costs, vocabulary.in_lexicon
    seen = np.append(costs[is_listed & (vocabulary.counts() > 0)], 0)
    steps = np.unique(np.quantile(seen, np.arange(1, _N_COST_RANKS) / _N_COST_RANKS))
    return (np.digitize(costs, steps) + 1) * is_listed
