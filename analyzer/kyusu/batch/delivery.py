"""Give an output its final name. Workers do this, so that no file waits on another's requests."""

import contextlib
import time
from collections.abc import Callable, Iterator
from typing import IO, NamedTuple

from kyusu.batch.inputs import Input
from kyusu.batch.storage import storage_of
from kyusu.errors import DataError


class Task(NamedTuple):
    input: Input
    label: str  # the input's name in messages, as the command's working folder makes it
    final: str
    scratch: str


class Delivered(NamedTuple):
    n_lines: int
    input_stamp: str
    output_stamp: str


def deliver(task: Task, fill: Callable[[IO[bytes]], int]) -> Delivered:
    """`fill` writes the output, and returns the number of lines that it stands for."""
    output = storage_of(task.final)
    with writing(task.label):
        with output.replacing(task.scratch) as stream:
            n_lines = fill(stream)
            stamp = _stamp_after_reading(task.input, task.label)
        return Delivered(n_lines, stamp, output.status().stamp)


def _stamp_after_reading(item: Input, label: str) -> str:
    source = storage_of(item.name)
    try:
        size, stamp = source.status()
        if (size, stamp) == (item.size, item.stamp):
            return stamp
        # Some servers date every answer with the present time, which tells nothing.
        if source.tick_seconds and size == item.size:
            time.sleep(source.tick_seconds)
            if source.status().stamp != stamp:
                return ""
    except OSError as error:
        raise DataError(f"cannot read it: {error.strerror}", label) from error
    raise DataError("it changed while it was read; run again", label)


@contextlib.contextmanager
def writing(label: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise DataError(f"cannot write its output: {error.strerror or error}", label) from error
