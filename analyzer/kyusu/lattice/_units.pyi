from typing import Any

from kyusu.lattice._stage import Stage

class Units(Stage):
    def __init__(self, line: Any, unit: str) -> None: ...
