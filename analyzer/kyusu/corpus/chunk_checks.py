"""Faults of a corpus's bunsetsu, found before any long work starts."""

from kyusu.corpus.chunks import NO_HEAD, MarkedChunk
from kyusu.corpus.types import Corpus, Sentence
from kyusu.errors import DataError, warn

_MAX_NAMED = 5


def has_chunks(corpus: Corpus) -> bool:
    return any(sentence.chunks for sentence in corpus.sentences)


def check_chunks(corpus: Corpus) -> None:
    """Refuse a line that cannot be read. Published corpora have a few odd heads, so only warn."""
    faults = []
    for sentence in corpus.sentences:
        check_lines(sentence)
        if any(chunk.head != NO_HEAD for chunk in sentence.chunks):
            faults += [
                (fault, sentence.path or None, chunk.line or None)
                for index, chunk in enumerate(sentence.chunks)
                if (fault := _head_fault(chunk, index, len(sentence.chunks)))
            ]
    n_arcs = sum(head != NO_HEAD for s in corpus.sentences for head in usable_heads(s))
    if len(faults) > n_arcs:
        cause, path, line = faults[0]
        raise DataError(
            f"{cause}, and most other heads are faulty too; they count from 0", path, line
        )
    for cause, path, line in faults[:_MAX_NAMED]:
        warn(f"{cause}; the parser does not learn this arc", path, line)
    if len(faults) > _MAX_NAMED:
        warn(f"{len(faults) - _MAX_NAMED:,} more bunsetsu have such heads")
    if n_arcs == 0:
        warn("the bunsetsu have no heads, so the model will make each depend on the next")
    if plain := [sentence for sentence in corpus.sentences if not sentence.chunks]:
        warn(
            f"{len(plain):,} of {len(corpus.sentences):,} sentences, from this one on, have no "
            "bunsetsu; only their words are learned",
            plain[0].path or None,
            plain[0].line or None,
        )


def usable_heads(sentence: Sentence) -> list[int]:
    """Return each chunk's head if that is a later chunk, and else NO_HEAD."""
    chunks = sentence.chunks
    return [c.head if i < c.head < len(chunks) else NO_HEAD for i, c in enumerate(chunks)]


def _head_fault(chunk: MarkedChunk, index: int, n_chunks: int) -> str | None:
    if chunk.head == NO_HEAD:
        return None if index + 1 == n_chunks else f"bunsetsu {index} has no head, but is not last"
    if not 0 <= chunk.head < n_chunks:
        return f"bunsetsu {index} has head {chunk.head}, but the last is {n_chunks - 1}"
    if chunk.head <= index:
        return f"bunsetsu {index} has head {chunk.head}, which is not to its right"
    return None


def check_lines(sentence: Sentence) -> None:
    for chunk in sentence.chunks:
        if chunk.fault:
            raise DataError(chunk.fault, sentence.path or None, chunk.line or None)
    if sentence.chunks and sentence.chunks[0].first:
        raise DataError(
            "this sentence has words before its first bunsetsu; add a line such as '* 0 1D'",
            sentence.path or None,
            sentence.line or None,
        )
