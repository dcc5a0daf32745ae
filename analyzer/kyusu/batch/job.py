"""What is done to each file, or piece of a file, wherever it runs."""

import contextlib
import hashlib
import re
from collections.abc import Callable, Iterable, Iterator
from typing import IO, NamedTuple

from kyusu.batch.records import RecordFilter
from kyusu.batch.state import temporary_name
from kyusu.batch.storage import storage_of
from kyusu.errors import DataError, OptionError
from kyusu.pipeline.engine import Engine
from kyusu.pipeline.filtering import Filter, FilterOptions
from kyusu.text.reading import Block, decode_blocks
from kyusu.text.streams import CHUNK_BYTES, compressed, read_chunks
from kyusu.version import VERSION

# Called with the number of input bytes read since the last call. It may raise to stop the work.
Advance = Callable[[int], object]


class JobOptions(NamedTuple):
    filter: FilterOptions
    field: str | None = None
    into: str = "analysis"
    compression: str | None = None


class Piece(NamedTuple):
    """A whole file, or with `end` a run of its lines."""

    name: str
    label: str  # its name in messages
    start: int = 0
    end: int | None = None
    encoding: str | None = None
    first_line: int = 1
    first_number: int = 1


class Written(NamedTuple):
    temporary: str
    n_lines: int


class Job:
    """Threads can share one."""

    def __init__(self, engine: Engine, options: JobOptions) -> None:
        if options.field is not None:
            if options.field == options.into:
                raise OptionError("--into must name another field than --field")
            if options.filter.format is None and not options.filter.templates:
                options = options._replace(filter=options.filter._replace(format="json"))
        self.options = options
        self.filter = Filter(engine, options.filter)

    @property
    def extension(self) -> str:
        settings, options = self.filter.engine.settings, self.options.filter
        name = options.format or settings.default_format or settings.dialect
        if name == "json" or self.options.field is not None:
            return ".jsonl"
        return ".out" if options.templates else "." + re.sub(r"[^\w-]", "_", name)

    @property
    def digest(self) -> str:
        """Changes with anything, other than the input, that could change an output."""
        engine = self.filter.engine
        files = [(f.checksum, len(f.data)) for f in (engine.file, engine.user_file) if f]
        return hashlib.sha256(
            ascii((VERSION, files, engine.options, self.options)).encode()
        ).hexdigest()[:16]

    def write(
        self, piece: Piece, scratch: str, n_threads: int = 1, advance: Advance = int
    ) -> Written:
        """Annotate `piece` into a new file in the folder `scratch`."""
        filter_, options = self.filter.starting_at(piece.first_number), self.options
        runner = (
            filter_ if options.field is None else RecordFilter(filter_, options.field, options.into)
        )
        n_lines = 0

        def counted(blocks: Iterable[Block]) -> Iterator[Block]:
            nonlocal n_lines
            for block in blocks:
                n_lines += block.n_lines
                yield block

        with (
            storage_of(piece.name).open() as source,
            new_file(scratch, piece.label) as (temporary, stream),
            compressed(stream, options.compression, "wb") as sink,
        ):
            blocks = counted(self.blocks(piece, source, advance))
            runner.run(blocks, piece.label, sink.write, n_threads)
        return Written(temporary, n_lines)

    def blocks(self, piece: Piece, source: IO[bytes], advance: Advance = int) -> Iterator[Block]:
        decoding = self.filter.decoding
        if piece.encoding:
            decoding = decoding._replace(encoding=piece.encoding)
        chunks = _chunks(piece, source, advance)
        return decode_blocks(chunks, piece.label, decoding, True, piece.first_line)


def _chunks(piece: Piece, source: IO[bytes], advance: Advance) -> Iterator[bytes]:
    position = piece.start
    try:
        if piece.end is None:
            for chunk in read_chunks(source, piece.label):
                before, position = position, source.tell()
                advance(position - before)
                yield chunk
        else:
            source.seek(position)
            while chunk := source.read(min(CHUNK_BYTES, piece.end - position)):
                position += len(chunk)
                yield chunk
    except OSError as error:
        raise DataError(f"cannot read it: {error.strerror or error}", piece.label) from error


@contextlib.contextmanager
def new_file(scratch: str, label: str) -> Iterator[tuple[str, IO[bytes]]]:
    """Yield a temporary file's name and stream. It is removed if the block fails."""
    name = temporary_name(scratch)
    try:
        with storage_of(name).create() as stream:
            yield name, stream
    except BaseException as error:
        storage_of(name).discard()
        if isinstance(error, OSError):
            raise DataError(f"cannot write its output: {error.strerror or error}", label) from error
        raise
