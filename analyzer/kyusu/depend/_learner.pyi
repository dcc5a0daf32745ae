from array import array
from collections.abc import Mapping
from typing import Any

from kyusu.lattice._stage import Stage
from kyusu.model.file import ModelFile

ROW_ITEMS: int

class RowKeeper(Stage):
    rows: bytes
    def __init__(self, line: Any, file: ModelFile, options: Mapping[str, Any]) -> None: ...

class Learner:
    def __init__(self, options: Mapping[str, Any]) -> None: ...
    def learn(self, rows: Any, actions: Any, heads: Any) -> None: ...
    def averaged(self) -> array[int]: ...
