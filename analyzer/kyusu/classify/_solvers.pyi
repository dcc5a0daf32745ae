from typing import Any

from kyusu.classify._examples import Examples

def svm_pass(
    examples: Examples,
    task_bytes: Any,
    starts: Any,
    order: Any,
    table: Any,
    bits: int,
    pair_weight: float,
    cost: float,
) -> float: ...
def count_slots(examples: Examples, chosen: Any, bits: int, counts: Any) -> None: ...
def count_labels(
    examples: Examples, chosen: Any, bits: int, counts: Any, table: Any, prior: float
) -> None: ...
def maxent_pass(
    examples: Examples, order: Any, table: Any, notes: Any, bits: int, n_classes: int, rate: float
) -> None: ...
