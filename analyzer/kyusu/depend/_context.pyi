from collections.abc import Mapping
from typing import Any

class Context:
    def __init__(self, table: Mapping[str, Any]) -> None: ...
