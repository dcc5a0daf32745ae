from array import array

WORD_ATOM_NAMES: tuple[str, ...]

def cluster_table(paths: dict[str, int]) -> array[int]: ...
