from collections.abc import Iterator
from typing import TypeAlias

from kyusu.errors import StrPath

Expression: TypeAlias = str | tuple[Expression, ...]
MAX_DEPTH: int

def parse(text: str, path: StrPath) -> Iterator[tuple[int, tuple[Expression, ...]]]: ...
