from kyusu.lattice._stage import Stage

class Regroup(Stage):
    def __init__(self, line: object) -> None: ...
