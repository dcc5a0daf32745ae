"""One copy of each string and feature tuple, which is what keeps a large corpus small."""

from collections.abc import Iterable
from sys import intern

from kyusu.corpus.types import BLANK

Features = tuple[str, ...]
Lines = Iterable[tuple[int, str]]


class Pool(dict[Features, Features]):
    """`pool[features]` is the shared tuple, with BLANK for each empty value."""

    def __missing__(self, features: Features) -> Features:
        shared = tuple(intern(value or BLANK) for value in features)
        self[shared] = shared = self.get(shared, shared)
        return shared
