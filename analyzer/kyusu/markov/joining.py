"""What the corpus says of the characters that a spelled-out word may join."""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import pairwise

from kyusu.corpus.types import Corpus
from kyusu.lexicon.dictionary import CharClasses
from kyusu.markov.vocabulary import Vocabulary

# Two categories stay apart unless more than this share of their meetings lie within a word.
_MIN_JOINED_SHARE = 0.002
_MIN_LEARNED_SIGNS = 100
_NUMBER = re.compile(r"(?<!\d)\d{1,3}(?:,\d{3})+(?!\d)")


def apart_categories(vocabulary: Vocabulary, classes: CharClasses) -> list[int]:
    """Return `Settings.apart`. Only a category of signs is ever kept apart from another.

    One that does not group is kept apart from itself too.
    """
    is_sign = classes.is_sign
    shapes = [vocabulary.shapes[entry] for entry in vocabulary.tokens.tolist()]
    joined: Counter[tuple[str, str]] = Counter()
    for shape, count in Counter(shapes).items():
        joined.update({pair: n * count for pair, n in Counter(pairwise(shape)).items()})
    split = Counter((left[-1], right[0]) for left, right in pairwise(shapes))

    def is_apart(a: int, b: int) -> bool:
        pair = chr(a), chr(b)
        is_rare = joined[pair] <= _MIN_JOINED_SHARE * (joined[pair] + split[pair])
        return (is_sign[a] or is_sign[b]) and (
            is_rare if a != b else not classes.categories[a].group
        )

    numbers = range(len(is_sign))
    return [sum(is_apart(a, b) << b for b in numbers) for a in numbers]


def rare_signs(vocabulary: Vocabulary, classes: CharClasses) -> int:
    """Return the set of the categories of signs that are too rare for a classifier to learn."""
    firsts = Counter(vocabulary.shapes[entry][0] for entry in vocabulary.tokens.tolist())
    signs = (i for i, is_sign in enumerate(classes.is_sign) if is_sign)
    return sum(1 << i for i in signs if firsts[chr(i)] < _MIN_LEARNED_SIGNS)


def keeps_numbers_whole(corpus: Corpus, vocabulary: Vocabulary) -> bool:
    """Tell whether 1,200 is one word: yes, unless the corpus mostly splits such numbers."""
    words = [vocabulary.surfaces[entry] for entry in vocabulary.tokens.tolist()]
    spaces = (" " * word.space_after for sentence in corpus.sentences for word in sentence.words)
    n_in_text = _count_numbers(["".join(map(str.__add__, words, spaces))])
    return 2 * _count_numbers(words) >= n_in_text


def _count_numbers(texts: Iterable[str]) -> int:
    return sum(len(_NUMBER.findall(text)) for text in texts if "," in text)
