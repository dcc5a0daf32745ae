from collections.abc import Mapping
from typing import Any

class View:
    def __init__(self, table: Mapping[str, Any]) -> None: ...
