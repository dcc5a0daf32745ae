from kyusu.lattice._stage import Stage

class Gaps(Stage):
    def __init__(self, line: object) -> None: ...
