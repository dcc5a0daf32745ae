from kyusu.lattice._stage import Stage

class Parts(Stage):
    def __init__(self, line: object) -> None: ...
