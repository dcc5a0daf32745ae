from kyusu.lexicon._lexicon import Lexicon
from kyusu.lexicon.settings import Settings
from kyusu.model.file import ModelFile

class Tables:
    file: ModelFile
    settings: Settings
    words: Lexicon
    unknown: Lexicon
    user: Lexicon | None
    guesses: Lexicon | None
    poc: Lexicon | None
    def __init__(
        self, file: ModelFile, settings: Settings, user: Lexicon | None = None
    ) -> None: ...
    def check(self) -> None: ...
