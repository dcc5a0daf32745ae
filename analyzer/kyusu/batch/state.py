"""The output folder, and its record of what is done. See docs/corpora-at-scale.md."""

import contextlib
import json
import time
from collections.abc import Iterator
from typing import NamedTuple

from kyusu.batch.base import Status
from kyusu.batch.delivery import Delivered, Task
from kyusu.batch.inputs import Input
from kyusu.batch.names import WEB, public, shown, tag_of, url_of
from kyusu.batch.storage import storage_of
from kyusu.errors import DataError, OptionError, warn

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
        if not storage_of(name).exists():
            return {}
        with storage_of(name).open() as stream:
            state = json.load(stream)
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


class OutputFolder:
    """Threads may call `is_done` and `record` at once."""

    def __init__(self, name: str, job: str) -> None:
        self.name = name
        self.scratch = f"{name}/.kyusu/tmp"
        self.records: dict[str, Record] = {}
        self._job = job
        self._state = f"{name}/.kyusu/state.json"
        self._listed: dict[str, Status] = {}
        self._is_saved = True
        self._next_save = 0.0

    @contextlib.contextmanager
    def opened(self) -> Iterator[None]:
        folder, scratch = storage_of(self.name), storage_of(self.scratch)
        if (url := url_of(self.name)) and (url.query or url.scheme in WEB):
            raise OptionError("-o cannot be a URL of HTTP, or have a query; give a folder")
        if folder.exists() and not folder.is_folder():
            raise DataError("this is a file, and -o takes a folder", shown(self.name))
        storage_of(f"{self.name}/.kyusu").make_folder()
        with storage_of(f"{self.name}/.kyusu/lock").lock() as is_free:
            if not is_free:
                raise DataError("another run is writing here; wait for its end", shown(self.name))
            self._load()
            scratch.discard_folder()
            scratch.make_folder()
            try:
                yield
            finally:
                try:
                    self._save()
                finally:
                    scratch.discard_folder()

    def _load(self) -> None:
        stored = read_state(self._state)
        # Release 0.1.0 kept whole URLs.
        self.records = {key: old._replace(input=public(old.input)) for key, old in stored.items()}
        self._is_saved = self.records == stored
        if self.records:
            self._listed = storage_of(self.name).statuses()

    def path_of(self, output: str) -> str:
        return f"{self.name}/{output}"

    def task_of(self, item: Input) -> Task:
        return Task(item, shown(item.name), self.path_of(item.output), self.scratch)

    def is_done(self, item: Input) -> bool:
        """Raises where the output holds the analysis of another file that may still be there."""
        record, final = self.records.get(item.output), self.path_of(item.output)
        if record is None:
            return False
        try:
            output = self._listed.get(final) or storage_of(final).status()
        except (FileNotFoundError, NotADirectoryError):
            return False
        if record.input != public(item.name):
            if _is_another(record.input, item.name):
                raise DataError(
                    f"{shown(final)} holds the analysis of {shown(record.input)}; "
                    "give both in one run, or remove that output",
                    shown(item.name),
                )
            # Only a local stamp is fine enough to know a file again after it has moved.
            if url_of(item.name):
                return False
        return bool(item.stamp) and record[1:] == (item.stamp, self._job, output.stamp)

    def record(self, item: Input, delivered: Delivered) -> None:
        self.records[item.output] = Record(
            public(item.name), delivered.input_stamp, self._job, delivered.output_stamp
        )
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
        self._is_saved = True  # First, so that a record made from here on is saved next time.
        records = sorted(self.records.copy().items())
        outputs = {output: record._asdict() for output, record in records}
        try:
            with storage_of(self._state).replacing(self.scratch) as stream:
                stream.write(json.dumps({"format": STATE_FORMAT, "outputs": outputs}).encode())
        except BaseException as error:
            self._is_saved = False
            if isinstance(error, OSError):
                error.filename = shown(self._state)
            raise


def _is_another(earlier: str, name: str) -> bool:
    """A file that cannot be asked about, for want of its secrets or its server, may be there."""
    storage = storage_of(earlier)
    if storage.identity() == storage_of(name).identity():
        return False
    with contextlib.suppress(OSError):
        return bool(tag_of(earlier)) or storage.exists()
    return True
