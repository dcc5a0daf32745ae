from typing import Any

from kyusu.compat._chain import Chain, Memo

class Node:
    surface: str
    feature: Any
    feature_raw: str
    white_space: str
    length: int
    rlength: int
    posid: int
    char_type: int
    stat: int
    is_unk: bool

class UnidicNode(Node):
    pos: str

def nodes_of(chain: Chain, wrapped: Memo, is_unidic: bool) -> list[Any]: ...
