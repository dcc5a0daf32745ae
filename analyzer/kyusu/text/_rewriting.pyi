from typing import Any

class Rewriter:
    def __init__(self, rules: dict[str, Any]) -> None: ...
