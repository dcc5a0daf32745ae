from kyusu.lexicon.settings import Fields
from kyusu.output._writer import Writer

class TreeWriter(Writer):
    def __init__(self, fields: Fields) -> None: ...
