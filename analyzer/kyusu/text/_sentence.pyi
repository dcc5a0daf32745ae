NORMALIZATIONS: dict[str, int]

from kyusu.text._rewriting import Rewriter

class Sentence:
    def __init__(self, normalization: str, fold_width: bool, folding: str = "", rewriter: Rewriter | None = None) -> None: ...
    def lookup_form(self, text: str) -> str: ...
