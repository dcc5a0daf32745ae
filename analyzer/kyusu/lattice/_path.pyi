class Path:
    def __len__(self) -> int: ...
    def set_own(
        self,
        index: int,
        form: str | None = None,
        lemma: str | None = None,
        feats: str | None = None,
    ) -> None: ...
    def group(self, kind: str, first: int, end: int) -> None: ...
