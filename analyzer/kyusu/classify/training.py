"""Train a classifier, prune it, and return its model sections."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kyusu.classify import _solvers
from kyusu.classify._examples import Examples
from kyusu.errors import OptionError
from kyusu.model.file import Sections, json_section
from kyusu.progress import track

# The layout of `Task` in _solvers.pyx.
TASK = np.dtype(
    [
        ("example", "i4"),
        ("rival", "i4"),
        ("output", "i4"),
        ("sign", "i4"),
        ("alpha", "f4"),
        ("nap", "i4"),
    ]
)
NO_RIVAL = -1
MAX_PAIRWISE_CLASSES = 400
# (x.y + 1)^2 counts a shared feature three times and a shared pair twice.
KERNEL_PAIR_WEIGHT = 2 / 3
_TOLERANCE = 0.05
_SLOTS_PER_EXAMPLE = 512
# Added to a feature's count, so that of two equally sure features the commoner decides.
_DECISION_LIST_PRIOR = 0.1

Tasks = NDArray[np.void]


@dataclass
class Learning:
    """How a classifier is trained. Each stage's table in a recipe has these keys."""

    # For an SVM the C of the hinge loss; for maximum entropy the variance of the Gaussian prior.
    cost: float = 0.1
    passes: int = 12
    # Features hash into 2 ** bits slots, or fewer where there are few examples.
    bits: int = 23
    # A row of weights is dropped if none of them reaches this.
    prune: float = 0.005
    # Under the second-order kernel, how much a pair counts beside a single feature.
    pair_weight: float = KERNEL_PAIR_WEIGHT
    # Maximum entropy ignores features seen at most this often.
    cutoff: int = 0
    seed: int = 0

    def __post_init__(self) -> None:
        if not 8 <= self.bits <= 28 or self.cost <= 0 or self.passes < 1 or self.pair_weight <= 0:
            raise OptionError("bits must be 8 to 28, and cost, passes and pair_weight above 0")


class Table:
    def __init__(self, n_examples: int, n_outputs: int, learning: Learning, width: int = 0) -> None:
        self.bits = min(learning.bits, max((n_examples * _SLOTS_PER_EXAMPLE).bit_length(), 12))
        self.width = width or (1 if n_outputs == 1 else 4 if n_outputs <= 4 else 8)
        n_slots = (((1 << self.bits) + n_outputs // self.width) // 32 + 1) * 32
        self.weights = np.zeros((n_slots, self.width), np.float32)

    def sections(self, name: str, prune: float, **shape: Any) -> Sections:
        kept = np.concatenate(
            [
                (np.abs(part) > prune).any(axis=1)
                for part in np.array_split(self.weights, len(self.weights) // 65536 + 1)
            ]
        )
        rows = np.vstack([np.zeros((1, self.width), np.float32), self.weights[kept]])
        scale = float(np.abs(rows).max()) / 32767 or 1.0
        counts = kept.reshape(-1, 32).sum(axis=1)
        blocks = np.column_stack(
            [np.packbits(kept, bitorder="little").view("<u4"), counts.cumsum() - counts + 1]
        )
        return {
            f"{name}.shape": json_section(
                {"bits": self.bits, "width": self.width, "scale": scale, **shape}
            ),
            f"{name}.blocks": blocks.astype(np.uint32),
            f"{name}.weights": np.rint(rows / scale).astype(np.int16),
        }


def make_tasks(examples: Any, outputs: Any, signs: Any, rivals: Any = NO_RIVAL) -> Tasks:
    """Return margins to keep, from arrays that broadcast. Those of one example must be adjacent."""
    columns = np.broadcast_arrays(examples, rivals, outputs, signs)
    tasks = np.zeros(columns[0].size, TASK)
    for name, column in zip(("example", "rival", "output", "sign"), columns, strict=True):
        tasks[name] = column.ravel()
    return tasks


def one_versus_rest(labels: NDArray[Any], n_classes: int) -> Tasks:
    classes = np.arange(n_classes, dtype=np.int32)
    signs = np.where(labels[:, None] == classes, np.int8(1), np.int8(-1))
    return make_tasks(np.arange(len(labels), dtype=np.int32)[:, None], classes, signs)


def pairwise(labels: NDArray[Any], n_classes: int) -> Tasks:
    if n_classes > MAX_PAIRWISE_CLASSES:
        raise OptionError(
            f"pairwise SVMs take at most {MAX_PAIRWISE_CLASSES} classes, not {n_classes}; "
            "use one-versus-rest"
        )
    own, others = labels[:, None], np.arange(n_classes - 1, dtype=np.int32)
    others = others + (others >= own)
    high, low = np.maximum(own, others), np.minimum(own, others)
    examples = np.arange(len(labels), dtype=np.int32)[:, None]
    return make_tasks(examples, high * (high - 1) // 2 + low, np.where(own > others, 1, -1))


def train_svm(
    name: str,
    examples: Examples,
    tasks: Tasks,
    learning: Learning,
    *,
    n_classes: int = 1,
    degree: int = 1,
    is_pairwise: bool = False,
) -> Sections:
    """Train linear or second-order SVMs on tasks from `make_tasks`."""
    n_outputs = max(n_classes * (n_classes - 1) // 2, 1) if is_pairwise else n_classes
    table = Table(len(examples), n_outputs, learning)
    if len(tasks) and not (
        tasks["example"].min() >= 0
        and max(tasks["example"].max(), tasks["rival"].max()) < len(examples)
        and 0 <= tasks["output"].min() <= tasks["output"].max() < n_outputs
    ):
        raise ValueError("a task names an example or an output that does not exist")
    starts = np.append(np.flatnonzero(np.diff(tasks["example"], prepend=-1)), len(tasks))
    random = np.random.default_rng(learning.seed)
    pair_weight = learning.pair_weight if degree == 2 else 0
    for _ in track(range(learning.passes if len(tasks) else 0), name):
        order = random.permutation(len(starts) - 1)
        worst = _solvers.svm_pass(
            examples,
            tasks.view(np.uint8),
            starts,
            order,
            table.weights,
            table.bits,
            pair_weight,
            learning.cost,
        )
        if worst < _TOLERANCE:
            break
    method = "votes" if is_pairwise else "sum"
    return table.sections(name, learning.prune, method=method, classes=n_classes, degree=degree)


def train_class_svms(
    name: str,
    examples: Examples,
    n_classes: int,
    learning: Learning,
    *,
    degree: int,
    is_pairwise: bool,
) -> Sections:
    """Train pairwise or one-versus-rest SVMs on the examples' labels."""
    labels = np.array(examples.labels(), np.int32)
    tasks = (pairwise if is_pairwise else one_versus_rest)(labels, n_classes)
    return train_svm(
        name, examples, tasks, learning, n_classes=n_classes, degree=degree, is_pairwise=is_pairwise
    )


def train_maxent(
    name: str, examples: Examples, n_classes: int, learning: Learning, chosen: Any = None
) -> Sections:
    """Train a maximum-entropy model on all examples, or those whose indexes are `chosen`."""
    chosen, table, counts = _count(examples, n_classes, learning, chosen)
    notes = np.full((len(counts), 2), -1, np.float32)
    used = counts > learning.cutoff
    notes[used, 0] = 1 / (learning.cost * counts[used])
    notes[used, 1] = 1
    random = np.random.default_rng(learning.seed)
    for done in track(range(learning.passes), name):
        rate = 0.6 * (1 - done / learning.passes)
        order = random.permutation(chosen)
        _solvers.maxent_pass(examples, order, table.weights, notes, table.bits, n_classes, rate)
    return table.sections(name, learning.prune, method="sum", classes=n_classes, degree=1)


def train_decision_list(
    name: str, examples: Examples, n_classes: int, learning: Learning
) -> Sections:
    """Rank each feature and class by p(class | feature), after Yarowsky (1994)."""
    chosen, table, counts = _count(examples, n_classes, learning, None)
    _solvers.count_labels(examples, chosen, table.bits, counts, table.weights, _DECISION_LIST_PRIOR)
    # Features that share slots add up, which must not make them surer than sure.
    np.minimum(table.weights, 1, out=table.weights)
    return table.sections(name, learning.prune, method="surest", classes=n_classes, degree=1)


def _count(
    examples: Examples, n_classes: int, learning: Learning, chosen: Any
) -> tuple[NDArray[np.int64], Table, NDArray[np.float32]]:
    chosen = np.arange(len(examples)) if chosen is None else chosen
    table = Table(len(chosen), n_classes, learning)
    counts = np.zeros(len(table.weights), np.float32)
    _solvers.count_slots(examples, chosen, table.bits, counts)
    return chosen, table, counts
