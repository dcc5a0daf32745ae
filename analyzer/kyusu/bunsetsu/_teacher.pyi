from typing import Any

from kyusu.bunsetsu._chunker import Chunker
from kyusu.classify._examples import Examples
from kyusu.model.file import ModelFile

class Follower(Chunker):
    def expect(self, chunks: list[tuple[int, int]]) -> None: ...

class Teacher(Follower):
    def __init__(self, line: Any, file: ModelFile, starts: Examples, heads: Examples) -> None: ...
