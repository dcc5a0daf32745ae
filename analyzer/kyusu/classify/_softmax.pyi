from typing import Any

from numpy.typing import NDArray

from kyusu.classify._choices import Lesson
from kyusu.classify._examples import Examples

class Learner:
    def __init__(
        self,
        examples: Examples,
        lesson: Lesson | None,
        starts: NDArray[Any],
        parts: NDArray[Any],
        table: NDArray[Any],
        bits: int,
        margin: float,
        dropout: float,
    ) -> None: ...
    def run_pass(self, order: NDArray[Any], rate: float) -> None: ...
