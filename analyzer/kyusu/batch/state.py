"""The output folder, and its record of what is done. See docs/corpora-at-scale.md."""

import contextlib
import json
import os
import time
from collections.abc import Iterator
from typing import NamedTuple

from kyusu.batch.inputs import Input
from kyusu.batch.storage import shown, storage_of
from kyusu.errors import DataError, warn

STATE_FORMAT = 1
_MIN_SAVE_SECONDS = 0.5
# Saving a long record takes at most one part in this many of the time.
_SAVE_SHARE = 50


class Record(NamedTuple):
    input: str
    input_stamp: str
    job: str
    output_stamp: str


def read_state(name: str) -> dict[str, Record]:
    """Return the records by output. A damaged file has none, so that all is done again."""
    try:
        with contextlib.ExitStack() as stack:
            if not storage_of(name).exists():
                return {}
            state = json.load(stack.enter_context(storage_of(name).open()))
        if state["format"] > STATE_FORMAT:
            raise DataError(
                f"the state has format {state['format']}, newer than the format {STATE_FORMAT} "
                "that this Kyusu reads; upgrade Kyusu or choose another folder",
                shown(name),
            )
        return {
            output: Record(*(str(record[key]) for key in Record._fields))
            for output, record in state["outputs"].items()
        }
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        warn("the state is damaged, so every input is annotated again", shown(name))
        return {}


def temporary_name(scratch: str) -> str:
    return f"{scratch}/{os.urandom(8).hex()}"


class OutputFolder:
    """Files are written in `scratch`, and only `accept` gives one its final name."""

    def __init__(self, name: str, job: str) -> None:
        self.name = name
        self.scratch = f"{name}/.kyusu/tmp"
        self.records: dict[str, Record] = {}
        self._job = job
        self._state = f"{name}/.kyusu/state.json"
        self._is_saved = True
        self._next_save = 0.0

    @contextlib.contextmanager
    def opened(self) -> Iterator[None]:
        folder, scratch = storage_of(self.name), storage_of(self.scratch)
        if folder.exists() and not folder.is_folder():
            raise DataError("this is a file, and -o takes a folder", shown(self.name))
        storage_of(f"{self.name}/.kyusu").make_folder()
        with storage_of(f"{self.name}/.kyusu/lock").lock() as is_free:
            if not is_free:
                raise DataError("another run is writing here; wait for its end", shown(self.name))
            self.records = read_state(self._state)
            scratch.discard()
            scratch.make_folder()
            try:
                yield
            finally:
                try:
                    self._save()
                finally:
                    scratch.discard()

    def path_of(self, output: str) -> str:
        return f"{self.name}/{output}"

    def is_done(self, item: Input) -> bool:
        """Raises where the output holds the analysis of another file that is still there."""
        record = self.records.get(item.output)
        if record is None:
            return False
        try:
            output_stamp = storage_of(self.path_of(item.output)).status()[1]
        except OSError:
            return False
        if record.input != item.name:
            earlier = storage_of(record.input)
            if earlier.exists() and earlier.identity() != storage_of(item.name).identity():
                raise DataError(
                    f"{shown(self.path_of(item.output))} holds the analysis of "
                    f"{shown(record.input)}; give both in one run, or remove that output",
                    shown(item.name),
                )
        return record[1:] == (item.stamp, self._job, output_stamp)

    def accept(self, item: Input, temporary: str) -> None:
        if storage_of(item.name).status()[1] != item.stamp:
            raise DataError("it changed while it was read; run again", shown(item.name))
        if not storage_of(temporary).exists():
            raise DataError("the workers do not share this folder with the command", self.name)
        final = self.path_of(item.output)
        storage_of(temporary).move_to(final)
        stamp = storage_of(final).status()[1]
        self.records[item.output] = Record(item.name, item.stamp, self._job, stamp)
        self._is_saved = False

    def save_if_due(self) -> None:
        """A record that a kill loses costs only its file's work."""
        if (start := time.monotonic()) >= self._next_save and not self._is_saved:
            with contextlib.suppress(OSError):  # The last save reports it.
                self._save()
            pause = max(_MIN_SAVE_SECONDS, _SAVE_SHARE * (time.monotonic() - start))
            self._next_save = start + pause

    def _save(self) -> None:
        if self._is_saved:
            return
        outputs = {output: record._asdict() for output, record in sorted(self.records.items())}
        temporary = storage_of(temporary_name(self.scratch))
        try:
            with temporary.create() as stream:
                stream.write(json.dumps({"format": STATE_FORMAT, "outputs": outputs}).encode())
            temporary.move_to(self._state)
        except OSError as error:
            temporary.discard()
            error.filename = shown(self._state)
            raise
        self._is_saved = True
