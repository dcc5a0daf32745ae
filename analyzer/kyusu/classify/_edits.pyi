from kyusu.model.file import ModelFile

MAX_LETTERS: int

class Edits:
    def __init__(self, file: ModelFile, name: str) -> None: ...
    @property
    def n_edits(self) -> int: ...

def lowered(text: str) -> str: ...
