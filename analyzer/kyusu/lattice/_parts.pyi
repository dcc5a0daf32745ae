from kyusu.lattice._path import Stage

class Parts(Stage):
    def __init__(self, graph: object) -> None: ...
