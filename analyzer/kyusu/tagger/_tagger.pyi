from collections.abc import Mapping
from typing import Any

from kyusu.classify._examples import Examples
from kyusu.lattice._stage import Stage

SCOPES: dict[str, int]

class Tagger(Stage):
    def __init__(self, line: Any) -> None: ...

class TagTeacher(Stage):
    def __init__(self, line: Any, options: Mapping[str, Any], examples: Examples) -> None: ...
    def expect(self, words: list[tuple[int, int | None]]) -> None: ...
