"""One copy of each string and feature tuple, which is what keeps a large corpus small."""

import itertools
from collections.abc import Iterable
from sys import intern

from kyusu.corpus.types import BLANK, STAR, Sentence

Features = tuple[str, ...]
Lines = Iterable[tuple[int, str]]
_SAMPLE_LINES = 200


def peek(lines: Lines) -> tuple[list[str], Lines]:
    """Return the first lines, which show a file's format, and all the lines once more."""
    rest = iter(lines)
    head = list(itertools.islice(rest, _SAMPLE_LINES))
    return [line for _, line in head], itertools.chain(head, rest)


class Pool(dict[Features, Features]):
    """`pool[features]` is the shared tuple, with BLANK for each empty value."""

    def __missing__(self, features: Features) -> Features:
        shared = tuple(intern(value or BLANK) for value in features)
        self[shared] = shared = self.get(shared, shared)
        return shared

    def with_star(self, features: Features, index: int) -> Features:
        """Return features that have STAR at `index`. They equal others, so they are not shared."""
        shared = self[features]
        return (*shared[:index], STAR, *shared[index + 1 :])

    def pad(self, sentences: Iterable[Sentence]) -> None:
        """Give all features one length: MeCab, for one, prints fewer for an unknown word."""
        width = max(map(len, self), default=0)
        if any(len(features) < width for features in self):
            for word in (word for sentence in sentences for word in sentence.words):
                if len(word.features) < width:
                    word.features = self[word.features + (BLANK,) * (width - len(word.features))]
