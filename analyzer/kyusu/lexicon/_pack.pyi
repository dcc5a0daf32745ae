from collections.abc import Iterable
from typing import Any

from kyusu.lexicon.words import Words
from kyusu.model.file import Sections

class Dominance:
    def __init__(self, left_slack: Any, right_slack: Any, first_branching: int) -> None: ...

def fill_slack(rows: Any, slack: Any) -> None: ...
def pack_strings(name: str, strings: Iterable[str]) -> Sections: ...
def pack_lexicon(
    name: str, words: Words, left_map: Any, right_map: Any, dominance: Dominance | None = None
) -> Sections: ...
