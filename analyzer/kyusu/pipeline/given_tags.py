"""Hold the search to the words and tags of a corpus."""

import functools

from kyusu.corpus.types import BLANK, Sentence, tag_indexes
from kyusu.lexicon.settings import Fields
from kyusu.lexicon.words import join_row
from kyusu.pipeline.spans import Span, word_spans


def tagged_spans(sentence: Sentence, fields: Fields) -> tuple[str, list[Span]]:
    """Return a corpus sentence's text, and spans that hold the search to its words and tags."""
    text, spans = word_spans((word.surface, word.space_after) for word in sentence.words)
    indexes = tuple(tag_indexes(fields))
    return text, [
        (start, end, _tag_pattern(word.features, indexes))
        for (start, end, _), word in zip(spans, sentence.words, strict=True)
    ]


@functools.lru_cache(1 << 16)
def _tag_pattern(features: tuple[str, ...], indexes: tuple[int, ...]) -> str | None:
    kept = features[: max(indexes, default=-1) + 1]
    return join_row(value if i in indexes else BLANK for i, value in enumerate(kept)) or None
