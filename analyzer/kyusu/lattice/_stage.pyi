from kyusu.lattice._path import Path

class Stage:
    def __init__(self, line: object) -> None: ...

class PythonStage(Stage):
    def edit(self, path: Path) -> None: ...
