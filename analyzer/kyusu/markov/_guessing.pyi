from typing import Any

from kyusu.lattice._path import Stage

class Guessing(Stage):
    def __init__(self, graph: Any) -> None: ...
