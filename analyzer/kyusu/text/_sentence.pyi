from kyusu.text._rewriting import Rewriter

NORMALIZATIONS: dict[str, int]

class Sentence:
    def __init__(
        self,
        normalization: str,
        fold_width: bool,
        folding: str = "",
        rewriter: Rewriter | None = None,
    ) -> None: ...
    def lookup_form(self, text: str) -> str: ...
