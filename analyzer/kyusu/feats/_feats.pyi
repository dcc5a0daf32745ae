from kyusu.classify._choices import Chooser
from kyusu.lattice._stage import Stage
from kyusu.model.file import ModelFile

class Feats(Stage):
    def __init__(
        self, line: object, file: ModelFile | None = None, lesson: Chooser | None = None
    ) -> None: ...

class FeatsTeacher(Feats):
    def expect(self, tags: list[int]) -> None: ...

def keys_of(form: str, tag: int) -> list[int]: ...
