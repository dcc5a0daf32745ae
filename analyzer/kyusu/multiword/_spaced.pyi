from kyusu.classify._choices import Chooser
from kyusu.lattice._stage import Stage
from kyusu.model.file import ModelFile

class SpacedWords(Stage):
    def __init__(
        self, line: object, file: ModelFile | None = None, lesson: Chooser | None = None
    ) -> None: ...
