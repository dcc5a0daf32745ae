from typing import Any

from kyusu.lattice._path import Stage

class MaximumMatching(Stage):
    def __init__(self, graph: Any) -> None: ...
