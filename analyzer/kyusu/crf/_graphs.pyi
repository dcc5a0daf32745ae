from collections.abc import Iterable
from typing import Any

from kyusu.lattice._stage import Stage

FIRST_UNKNOWN_KIND: int
FIRST_SPELLED_KIND: int
N_LENGTHS: int

class Graphs:
    def __len__(self) -> int: ...
    def nodes_of(self, index: int) -> list[tuple[int, int, int, float, int, bool]]: ...

class Gatherer(Stage):
    def __init__(self, lattice: Any, graphs: Graphs, labels: Any) -> None: ...
    def expect(self, n_chars: int, words: Iterable[tuple[int, int, int]]) -> None: ...
