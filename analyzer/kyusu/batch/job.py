"""What is done to each file, or piece of a file, wherever it runs."""

import hashlib
import re
from collections.abc import Callable, Iterable, Iterator
from typing import IO, NamedTuple

from kyusu.batch.base import temporary_name
from kyusu.batch.delivery import Delivered, Task, deliver, writing
from kyusu.batch.records import RecordFilter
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
    size: int = 0  # of the whole file, or 0 if unknown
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

    def annotate(self, task: Task, n_threads: int = 1, advance: Advance = int) -> Delivered:
        """Annotate a whole file into its output."""
        whole = whole_of(task)
        return deliver(task, lambda stream: self._fill(whole, stream, n_threads, advance))

    def write(self, piece: Piece, scratch: str, advance: Advance = int) -> Written:
        """Annotate `piece` into a new file in the folder `scratch`."""
        temporary = storage_of(temporary_name(scratch))
        try:
            with writing(piece.label), temporary.create() as stream:
                return Written(temporary.name, self._fill(piece, stream, 1, advance))
        except BaseException:
            temporary.discard()
            raise

    def _fill(self, piece: Piece, stream: IO[bytes], n_threads: int, advance: Advance) -> int:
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

        with compressed(stream, options.compression, "wb") as sink:
            runner.run(counted(self.blocks(piece, advance)), piece.label, sink.write, n_threads)
        advance(0)  # The last chance to stop before an output is replaced.
        return n_lines

    def blocks(self, piece: Piece, advance: Advance = int) -> Iterator[Block]:
        decoding = self.filter.decoding
        if piece.encoding:
            decoding = decoding._replace(encoding=piece.encoding)
        chunks = _chunks(piece, advance)
        return decode_blocks(chunks, piece.label, decoding, True, piece.first_line)


def whole_of(task: Task) -> Piece:
    return Piece(task.input.name, task.label, task.input.size)


def _chunks(piece: Piece, advance: Advance) -> Iterator[bytes]:
    position, end = piece.start, piece.size if piece.end is None else piece.end
    run_bytes = None if piece.end is None else end - position
    try:
        with storage_of(piece.name).open(piece.size, run_bytes) as source:
            if run_bytes is None:
                chunks = read_chunks(source, piece.label)
            else:
                source.seek(position)
                chunks = iter(lambda: source.read(min(CHUNK_BYTES, end - position)), b"")
            for chunk in chunks:
                before, position = position, source.tell()
                advance(position - before)
                yield chunk
            position = source.tell()
    except OSError as error:
        raise DataError(f"cannot read it: {error.strerror or error}", piece.label) from error
    # A transfer that breaks off can look like the end of the file.
    if position < end:
        cause = f"it ends after {position:,} of its {piece.size:,} bytes; run again"
        raise DataError(cause, piece.label)
