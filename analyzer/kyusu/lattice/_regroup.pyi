from kyusu.lattice._path import Stage

class Regroup(Stage):
    def __init__(self, graph: object) -> None: ...
