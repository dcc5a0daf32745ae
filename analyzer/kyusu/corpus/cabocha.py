"""CaboCha's lattice format: a word a line, with a line before each bunsetsu."""

from collections.abc import Callable, Iterator

from kyusu.corpus.chunks import MarkedChunk, read_chunk_line, with_words
from kyusu.corpus.pool import Lines, Pool, peek
from kyusu.corpus.types import Sentence

Reader = Callable[[Lines, str, Pool], Iterator[Sentence]]

# The extended format, as of BCCWJ-DepPara, has lines for documents and further annotation.
_EXTENSIONS = "#! ", "##"


def with_chunks(read_words: Reader) -> Reader:
    """Let a reader of a word a line also read the bunsetsu, if the file has them."""

    def read(lines: Lines, name: str, pool: Pool) -> Iterator[Sentence]:
        head, lines = peek(lines)
        if not any(map(_starts_chunk, head)):
            yield from read_words(lines, name, pool)
            return
        found: dict[int, list[MarkedChunk]] = {}
        for sentence in read_words(_set_chunks_aside(lines, found), name, pool):
            sentence.chunks = with_words(found.pop(sentence.line, []), len(sentence.words))
            yield sentence

    return read


def _starts_chunk(line: str) -> bool:
    return line.startswith("* ") and "\t" not in line.rstrip()


def _set_chunks_aside(lines: Lines, found: dict[int, list[MarkedChunk]]) -> Lines:
    """Yield the other lines. `found` gets each sentence's chunks, by the line of its first word."""
    chunks: list[MarkedChunk] = []
    n_words, has_started = 0, False
    for number, line in lines:
        if _starts_chunk(line):
            chunks.append(read_chunk_line(line.rstrip(), number, n_words, len(chunks)))
            continue
        surface, _, features = line.partition("\t")
        if features.strip():
            if not has_started:
                found[number], has_started = chunks, True
            n_words += bool(surface.strip(" "))
        elif surface.strip(" ") in ("EOS", ""):
            chunks, n_words, has_started = [], 0, False
        elif line.startswith(_EXTENSIONS):
            continue
        yield number, line
