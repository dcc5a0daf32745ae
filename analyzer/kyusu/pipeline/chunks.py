"""Bunsetsu as Python objects."""

from dataclasses import dataclass

from kyusu.bunsetsu._chunker import chunk_rows
from kyusu.output._token import Token
from kyusu.pipeline._worker import Mode, Worker
from kyusu.pipeline.engine import Engine
from kyusu.pipeline.spans import Span


@dataclass(frozen=True, slots=True)
class Chunk:
    """A bunsetsu of an analyzed text."""

    surface: str
    tokens: tuple[Token, ...]
    head: int | None  # the index of the chunk that it depends on; None for the last
    score: float  # how far that head was ahead of any other; 0 if there was no choice
    content: Token  # its last content word
    function: Token  # its last function word, or else `content`

    @property
    def start(self) -> int:
        return self.tokens[0].start

    @property
    def end(self) -> int:
        return self.tokens[-1].end

    def __str__(self) -> str:
        return self.surface

    def __repr__(self) -> str:
        return f"Chunk({self.surface!r}, head={self.head}, start={self.start}, end={self.end})"


def find_chunks(
    worker: Worker, text: str, spans: list[Span] | None, given_tokens: bool = False
) -> list[Chunk]:
    """Return the chunks of the best path. Without a chunker there are none."""
    tokens = worker.paths(text, spans, Mode(given_tokens=given_tokens))[0][0]
    return [
        Chunk(
            text[tokens[first].start : tokens[end - 1].end],
            tuple(tokens[first:end]),
            None if head < 0 else head,
            round(score, 6),
            tokens[content],
            tokens[function],
        )
        for first, end, content, function, head, score in chunk_rows(worker.path)
    ]


def makes_chunks(engine: Engine) -> bool:
    return "bunsetsu" in engine.file and engine.options.parse
