from collections.abc import Mapping
from typing import Any

from kyusu.classify._examples import Examples
from kyusu.lattice._tables import Tables

ATOM_NAMES: tuple[str, ...]

class Cutter:
    def __init__(self, tables: Tables) -> None: ...
    def cuts(self, text: str, ruled: list[int]) -> list[int]: ...

class Teacher:
    n_ends: list[int]
    def __init__(
        self,
        tables: Tables,
        options: Mapping[str, Any],
        examples: Examples | None = None,
        usual: bytes | None = None,
    ) -> None: ...
    def read(self, text: str, ruled: list[int], starts: list[int]) -> None: ...
