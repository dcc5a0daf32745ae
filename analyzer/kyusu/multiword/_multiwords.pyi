from kyusu.classify._choices import Chooser
from kyusu.lattice._stage import Stage
from kyusu.model.file import ModelFile

N_JOIN_LABELS: int

class Multiwords(Stage):
    def __init__(
        self, line: object, file: ModelFile | None = None, lesson: Chooser | None = None
    ) -> None: ...

def keys_of(piece: str, joins_last: bool, joins_next: bool) -> tuple[int, int]: ...
