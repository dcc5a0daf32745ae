"""What `kyusu mecab` and `kyusu chasen` share: bytes in, bytes out, and nothing else said.

Unlike `kyusu analyze`, they guess no encoding, unpack nothing and mend no byte.
"""

import contextlib
import functools
import gc
import importlib
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from kyusu.compat.coding import transcoder_for
from kyusu.errors import DataError, KyusuError, OptionError
from kyusu.lexicon.settings import Settings
from kyusu.output._writer import Writer
from kyusu.pipeline._worker import Mode, Worker
from kyusu.pipeline.threads import available_cores, run_in_order
from kyusu.stdio import is_closed_pipe, open_descriptor, write_all
from kyusu.text._bytes import count_lines
from kyusu.text.reading import MAX_LINE_BYTES
from kyusu.text.streams import STDIN, display_name, open_raw, raw_chunks

Write = Callable[[bytes | memoryview], object]
_EXIT_INTERRUPTED = 130


def run_program(name: str, arguments: Sequence[str]) -> int:
    """Return the exit status. Callers merge stderr with the answers, so only errors go there."""
    warnings.simplefilter("ignore")
    try:
        main = importlib.import_module(f"kyusu.compat.{name}_program").main
        # What is loaded by now lasts to the end, so no collection need walk it, even at exit.
        gc.freeze()
        gc.enable()
        return int(main(arguments))
    except KeyboardInterrupt:
        return _EXIT_INTERRUPTED
    except KyusuError as error:
        cause = str(error)
    except MemoryError:
        cause = "out of memory"
    except OSError as error:
        if is_closed_pipe(error):
            return 0
        cause = f"{error.filename}: " * bool(error.filename) + str(error.strerror or error)
    sys.stderr.buffer.write(f"kyusu {name}: {cause}\n".encode(errors="backslashreplace"))
    return 1


@contextlib.contextmanager
def open_output(name: str | None, inputs: Sequence[str] = ()) -> Iterator[Write]:
    """Each answer is written as soon as it is made, to a file too."""
    if not name or name == "-":
        stream = open_descriptor(sys.stdout.fileno(), "wb")
    else:
        path = Path(name)
        if path.is_file() and any(Path(file).exists() and path.samefile(file) for file in inputs):
            raise OptionError(f"-o would overwrite the input {name}; choose another name")
        stream = path.open("wb", buffering=0)
    with stream:
        yield functools.partial(write_all, stream)


def say(text: str, output: str | None = None, encoding: str = "utf-8") -> None:
    data = text.encode(errors="surrogateescape")
    with open_output(output) as write:
        write(coder.from_utf8(data) if (coder := transcoder_for(encoding)) else data)


def read_raw_lines(file: str) -> Iterator[bytes]:
    """Yield each run of whole lines as soon as it has arrived. Only LF ends one."""
    pending = bytearray()
    with open_raw(file) as stream:
        for chunk in raw_chunks(stream):
            end = chunk.rfind(b"\n") + 1
            if len(pending) + (chunk.find(b"\n") if end else len(chunk)) > MAX_LINE_BYTES:
                raise DataError(
                    f"a line is longer than the limit of {MAX_LINE_BYTES >> 20} MiB; break it up",
                    display_name(file),
                )
            if end:
                lines = b"".join([pending, chunk[:end]])
                # There both programs read in text mode.
                yield lines.replace(b"\r\n", b"\n") if sys.platform == "win32" else lines
                pending.clear()
            pending += chunk[end:]
    if pending:
        yield b"".join([pending, b"\n"])


def lines_of(blocks: Iterable[bytes]) -> Iterator[str]:
    for block in blocks:
        yield from block.decode(errors="replace").split("\n")[:-1]


class Program(NamedTuple):
    new_worker: Callable[[], Worker]
    writer: Writer
    mode: Mode
    encoding: str  # of input and output
    read: Callable[[str], Iterable[bytes]] = read_raw_lines
    # Takes the lines of one file, in UTF-8, and returns a sentence a line.
    arrange: Callable[[Iterable[bytes]], Iterable[bytes]] = iter
    partial: Settings | None = None  # the model's, if the input is partly annotated

    def run(self, files: Sequence[str], output: str | None) -> None:
        with open_output(output, files) as write:
            if self.partial is None:
                blocks = (block for file in files or [STDIN] for block in self._blocks(file))
                run_in_order(_numbered(blocks), self._new_task, write, available_cores())
            else:
                self._run_partial(files or [STDIN], self.partial, write)

    def _blocks(self, file: str) -> Iterable[bytes]:
        coder = transcoder_for(self.encoding)
        return self.arrange(map(coder.to_utf8, self.read(file)) if coder else self.read(file))

    def _new_task(self) -> Callable[[tuple[bytes, int]], bytes | memoryview]:
        worker, encode = self.new_worker(), self._encoder()
        return lambda item: encode(worker.render(*item, self.writer, self.mode))

    def _encoder(self) -> Callable[[memoryview], bytes | memoryview]:
        coder = transcoder_for(self.encoding)
        return coder.from_utf8 if coder else lambda data: data

    def _run_partial(self, files: Sequence[str], settings: Settings, write: Write) -> None:
        from kyusu.pipeline.spans import read_partial

        worker, encode = self.new_worker(), self._encoder()
        sentences = (s for f in files for s in read_partial(lines_of(self._blocks(f)), settings))
        for number, (text, spans) in enumerate(sentences, 1):
            write(encode(worker.render_spans(text, spans, number, self.writer, self.mode)))


def _numbered(blocks: Iterable[bytes]) -> Iterator[tuple[bytes, int]]:
    number = 1
    for block in blocks:
        yield block, number
        number += count_lines(block)
