from collections.abc import Mapping, Sequence
from typing import Any

from kyusu.classify._examples import Examples
from kyusu.lattice._stage import Stage

class Reviser(Stage):
    def __init__(self, lattice: Any) -> None: ...

class Teacher(Stage):
    n_steps: int
    n_missed: int
    def __init__(self, lattice: Any, options: Mapping[str, Any], examples: Examples) -> None: ...
    def expect(self, words: Sequence[tuple[int, int, int]]) -> None: ...
