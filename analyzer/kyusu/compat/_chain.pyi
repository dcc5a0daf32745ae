from collections.abc import Callable
from typing import Any

from kyusu.output._writer import Writer

EDGE_FORMAT: str
SEPARATOR: str

class Memo:
    def __init__(self, make: Callable[[str], object], may_keep: bool = True) -> None: ...

class ChainWriter(Writer): ...
class EdgeWriter(Writer): ...

class Separated(Writer):
    def __init__(self, inner: Writer) -> None: ...

class Chain:
    size: int
    rank: int
    is_loose: bool
    analysis: Any
