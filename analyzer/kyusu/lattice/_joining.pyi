from typing import Any

from kyusu.lattice._stage import Stage

class Joining(Stage):
    def __init__(self, line: Any) -> None: ...
