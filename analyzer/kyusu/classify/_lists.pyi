from kyusu.model.file import ModelFile

class Lists:
    def __init__(self, file: ModelFile, name: str, limit: int) -> None: ...
