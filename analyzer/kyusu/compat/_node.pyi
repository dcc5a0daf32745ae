from typing import Any

from kyusu.compat._chain import Chain

_Word = tuple[int, int, int, int]

class Node:
    id: int
    surface: str
    feature: str
    length: int
    rlength: int
    lcAttr: int
    rcAttr: int
    posid: int
    char_type: int
    stat: int
    isbest: int
    wcost: int
    cost: int
    alpha: float
    beta: float
    prob: float
    next: Node | None
    prev: Node | None
    bnext: Node | None
    enext: Node | None
    lpath: Any
    rpath: Any

def node_at(chain: Chain, index: int) -> Node: ...
def locate(node: Node) -> tuple[Chain, int]: ...
def words_of(chain: Chain) -> list[tuple[_Word, int]]: ...
