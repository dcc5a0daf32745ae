from typing import Any

from kyusu.crf._graphs import Graphs

EXTRA_WEIGHT: int
SPELLED_EXTRA_WEIGHT: int
KIND_WEIGHTS: int
N_FIXED_WEIGHTS: int

class Learner:
    def __init__(
        self,
        graphs: Graphs,
        field: Any,
        margin: float,
        beam: float,
        negligible: float,
    ) -> None: ...
    def learn(self, order: Any, rate: float) -> float: ...
    def loss_and_gradient(self, index: int) -> tuple[float, dict[int, float]]: ...
    def average(self) -> None: ...
