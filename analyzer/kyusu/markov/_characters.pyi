from collections.abc import Sequence
from typing import Any

from kyusu.classify._examples import Examples
from kyusu.lattice._stage import Stage

LISTED_ATOMS: tuple[str, ...]

class Reader:
    def __init__(self, line: Any, templates: list[str]) -> None: ...
    def add_examples(
        self,
        text: str,
        spans: Sequence[tuple[int, int, Any]],
        with_history: bool,
        examples: Examples,
    ) -> None: ...

class CharacterCosts(Stage):
    def __init__(self, line: Any) -> None: ...

class CharacterTagging(Stage):
    def __init__(self, line: Any) -> None: ...
