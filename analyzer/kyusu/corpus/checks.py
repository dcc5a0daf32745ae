"""Faults of a corpus that are well formed line by line, found before any long work starts."""

from collections import Counter
from operator import itemgetter

from kyusu.corpus.types import BLANK, Corpus, Sentence, tag_indexes
from kyusu.errors import DataError

# Tags that seldom recur are no tags. A small corpus is let off, as most of its tags are new.
_MIN_SUSPECT_TAGS = 50
_MANY_TAGS = 1000


def check_for_training(corpus: Corpus, *, trees: bool = False) -> None:
    """Raise a `DataError` at the first fault. With `trees`, every sentence must be one tree."""
    if not corpus.sentences:
        raise DataError("the corpus holds no sentences")
    for sentence in corpus.sentences:
        if fault := _sentence_fault(sentence, trees):
            raise DataError(fault, sentence.path or None, sentence.line or None)
    _check_tags(corpus)


def _sentence_fault(sentence: Sentence, trees: bool) -> str | None:
    if not sentence.words or not all(word.surface for word in sentence.words):
        return "this sentence is empty, or has an empty word"
    heads = [word.head for word in sentence.words]
    if heads.count(None) == len(heads):
        wanted = "CoNLL-U with trees, or bunsetsu as KNP or CaboCha marks them"
        return f"this sentence has no heads; a parser needs {wanted}" if trees else None
    if fault := head_fault(heads):
        return fault
    if trees and None in heads:
        return f"word {heads.index(None) + 1} of this sentence has no head"
    if trees and heads.count(0) != 1:
        return f"this sentence has {heads.count(0)} roots; exactly one word must have head 0"
    return None


def head_fault(heads: list[int | None]) -> str | None:
    """Describe a head that is out of range or part of a cycle."""
    for number, head in enumerate(heads, 1):
        if head is not None and not 0 <= head <= len(heads):
            return f"word {number} of this sentence has head {head}, but the last is {len(heads)}"
    reached_from = [0] * (len(heads) + 1)
    for start in range(1, len(heads) + 1):
        at = start
        while at and not reached_from[at]:
            reached_from[at] = start
            at = heads[at - 1] or 0
        if at and reached_from[at] == start:
            return f"the heads of this sentence form a cycle through word {at}; mend its head"
    return None


def _check_tags(corpus: Corpus) -> None:
    indexes = tag_indexes(corpus.fields)
    if not indexes:
        return
    counts = Counter(word.features for sentence in corpus.sentences for word in sentence.words)
    tag_of = itemgetter(*indexes)
    tags: Counter[object] = Counter()
    for features, count in counts.items():
        tags[tag_of(features)] += count
    n_words = counts.total()
    n_single = sum(count == 1 for count in tags.values())
    if (n_single >= _MIN_SUSPECT_TAGS and n_single >= 0.9 * n_words) or (
        n_single >= _MANY_TAGS and n_single >= 0.2 * n_words
    ):
        sentence, word = next(
            (sentence, word)
            for sentence in corpus.sentences
            for word in sentence.words
            if tags[tag_of(word.features)] == 1
        )
        tag = "-".join(word.features[i] for i in indexes if word.features[i] != BLANK)
        raise DataError(
            f"{n_single:,} of {n_words:,} words have a tag that no other word has, such as "
            f"{tag!r} on {word.surface!r}; check that the tag's column holds parts of speech",
            sentence.path or None,
            sentence.line or None,
        )
