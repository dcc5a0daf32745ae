from collections.abc import Mapping
from typing import Any

from kyusu.lattice._stage import Stage
from kyusu.model.file import ModelFile

class Parser(Stage):
    n_steps: int
    n_decisions: int
    def __init__(self, line: Any, file: ModelFile | None = None) -> None: ...

def oriented(table: Mapping[str, Any], child: str, head: str) -> dict[str, Any]: ...
