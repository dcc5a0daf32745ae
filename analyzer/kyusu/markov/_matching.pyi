from typing import Any

from kyusu.lattice._stage import Stage

class MaximumMatching(Stage):
    def __init__(self, line: Any) -> None: ...
