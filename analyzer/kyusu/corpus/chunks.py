"""A corpus's bunsetsu, and the line that starts one in the formats of KNP and CaboCha."""

import operator
import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

# The chunk's own number is optional. So is all that follows the head and the kind of arc.
_CHUNK_LINE = re.compile(
    r"\*(?: +(\d{1,9}))? +(-?\d{1,9})[A-Z]{1,2}(?: +(\d{1,9})/\d+)?(?: |$)", re.ASCII
)
NO_HEAD = -1


class MarkedChunk(NamedTuple):
    """A bunsetsu as its corpus gives it. It lasts until the next one starts."""

    first: int  # the index of a word
    head: int = NO_HEAD  # the index of a chunk
    line: int = 0
    content: int | None = None  # its last content word, counted from `first`
    fault: str | None = None  # why its line cannot be read


def is_chunk_line(line: str) -> bool:
    return bool(_CHUNK_LINE.match(line))


def read_chunk_line(line: str, number: int, first: int, index: int) -> MarkedChunk:
    """Read the line of a sentence's chunk `index`. A fault is kept for those who need chunks."""
    match = _CHUNK_LINE.match(line)
    if match is None:
        fault = f"expected a bunsetsu's line such as '* 0 2D', not {line[:40]!r}"
        return MarkedChunk(first, line=number, fault=None if line.rstrip() == "*" else fault)
    own, head, content = match.groups()
    if own is not None and int(own) != index:
        fault = f"this bunsetsu has the number {own}, but it is number {index} of its sentence"
        return MarkedChunk(first, line=number, fault=fault)
    return MarkedChunk(first, int(head), number, None if content is None else int(content))


def chunks_of_json(listed: list[dict[str, Any]], n_words: int) -> tuple[MarkedChunk, ...]:
    """Read `chunks` as -O json writes it. Anything else raises one of Python's own errors."""
    chunks: list[MarkedChunk] = []
    for chunk in listed:
        first, head = operator.index(min(chunk["tokens"])), chunk.get("head")
        if not (chunks[-1].first if chunks else -1) < first < n_words:
            raise ValueError
        content = operator.index(chunk.get("content", first)) - first
        chunks.append(
            MarkedChunk(first, NO_HEAD if head is None else operator.index(head), 0, content)
        )
    return tuple(chunks)


def with_words(chunks: Sequence[MarkedChunk], n_words: int) -> tuple[MarkedChunk, ...]:
    """Leave out the chunks without words, such as one of a space, and number the heads anew.

    Whatever depended on such a chunk takes that chunk's head.
    """
    is_kept = [chunk.first < end or bool(chunk.fault) for chunk, end in with_ends(chunks, n_words)]
    if all(is_kept):
        return tuple(chunks)
    numbers: dict[int, int] = {}
    n_before = sum(is_kept)
    for index in reversed(range(len(chunks))):
        n_before -= is_kept[index]
        numbers[index] = n_before if is_kept[index] else numbers.get(chunks[index].head, NO_HEAD)
    return tuple(
        chunk._replace(head=numbers.get(chunk.head, chunk.head))
        for chunk, kept in zip(chunks, is_kept, strict=True)
        if kept
    )


def with_ends(chunks: Sequence[MarkedChunk], n_words: int) -> Iterator[tuple[MarkedChunk, int]]:
    return zip(chunks, [*(chunk.first for chunk in chunks[1:]), n_words], strict=False)
