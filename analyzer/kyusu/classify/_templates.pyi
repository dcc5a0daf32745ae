from collections.abc import Callable, Sequence

class Templates:
    def __init__(
        self,
        paired: Sequence[str],
        plain: Sequence[str],
        atom_names: Sequence[str],
        locate: Callable[[str], int] | None = None,
    ) -> None: ...
