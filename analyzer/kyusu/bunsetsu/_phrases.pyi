CHUNK_ATOMS: tuple[str, ...]
ARC_ATOMS: tuple[str, ...]
NODES: tuple[str, ...]

class Phrases:
    def __init__(self, templates: list[str]) -> None: ...
