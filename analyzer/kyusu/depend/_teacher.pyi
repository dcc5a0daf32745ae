from typing import Any

from kyusu.classify._examples import Examples
from kyusu.depend._parser import Parser
from kyusu.model.file import ModelFile

class Teacher(Parser):
    def __init__(
        self, line: Any, file: ModelFile, moves: Examples, relations: Examples
    ) -> None: ...
    @property
    def most_paired(self) -> int: ...
    def expect(self, words: list[tuple[int, int]]) -> None: ...
