"""Train the classifier of a `Judge`, and pack the lists that a stage takes its options from."""

import itertools
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence

import numpy as np

from kyusu.classify._choices import MARKS, Lesson
from kyusu.classify._examples import Examples
from kyusu.classify._softmax import Learner
from kyusu.classify.training import Learning, Table
from kyusu.model.file import Sections
from kyusu.progress import track

_RATE = 0.3
# The nats by which the right label is to lead.
_MARGIN = 5.0
# The share of features that each step goes without, so that none is leaned on alone.
_DROPOUT = 0.2


def pack_rows(name: str, rows: Sequence[Sequence[int]]) -> Sections:
    return {
        f"{name}.starts": np.cumsum([0, *map(len, rows)]).astype(np.uint32),
        f"{name}.items": np.fromiter(itertools.chain.from_iterable(rows), np.uint32),
    }


def pack_lists(name: str, lists: Mapping[int, Sequence[int]]) -> Sections:
    keys = sorted(lists)
    return {f"{name}.keys": np.array(keys, np.uint64)} | pack_rows(name, [lists[k] for k in keys])


def commonest(counts: Counter[int], most: int | None = None) -> list[int]:
    return sorted(counts, key=counts.__getitem__, reverse=True)[:most]


def train_judge(
    name: str, lesson: Lesson, labels: Iterable[Iterable[Hashable]], learning: Learning, width: int
) -> Sections:
    """Each label is given as its parts. `width` is 1, or 8 if options tend to share parts."""
    numbers: dict[Hashable, int] = {}
    parts = [[numbers.setdefault(p, MARKS + len(numbers)) for p in label] for label in labels]
    sections = train_parts(name, lesson.examples, parts, learning, lesson=lesson, width=width)
    return sections | pack_rows(f"{name}.parts", parts)


def train_parts(
    name: str,
    examples: Examples,
    parts: Sequence[Sequence[int]],
    learning: Learning,
    *,
    lesson: Lesson | None = None,
    width: int = 8,
) -> Sections:
    """Train the outputs that are each label's `parts`. Without a lesson, all labels compete."""
    n_outputs = max(MARKS, *(output + 1 for label in parts for output in label))
    table = Table(len(examples), n_outputs, learning, width)
    starts, items = pack_rows(name, parts).values()
    learner = Learner(examples, lesson, starts, items, table.weights, table.bits, _MARGIN, _DROPOUT)
    random = np.random.default_rng(learning.seed)
    for done in track(range(learning.passes), name):
        learner.run_pass(random.permutation(len(examples)), _RATE * (1 - done / learning.passes))
    return table.sections(name, learning.prune, method="sum", classes=n_outputs, degree=1)
