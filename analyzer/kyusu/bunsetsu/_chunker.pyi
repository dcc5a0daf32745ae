from typing import Any

from kyusu.classify._templates import Templates
from kyusu.lattice._path import Path
from kyusu.lattice._stage import Stage
from kyusu.model.file import ModelFile

class Chunker(Stage):
    def __init__(self, line: Any, file: ModelFile | None = None) -> None: ...

def start_templates(templates: list[str]) -> Templates: ...
def chunk_rows(path: Path) -> list[tuple[int, int, int, int, int, float]]: ...
