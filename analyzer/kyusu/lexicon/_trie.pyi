from array import array

def build_trie(
    surfaces: list[str],
    codes: array[int],
    firsts: array[int],
    n_live: array[int],
    n_entries: array[int],
) -> bytes: ...
