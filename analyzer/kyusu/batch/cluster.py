"""Run a job on Dask workers, which read the inputs and write temporary files themselves."""

import contextlib
import functools
import hashlib
import logging
import threading
import uuid
import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

import distributed

from kyusu.batch import pieces
from kyusu.batch.inputs import Input
from kyusu.batch.job import Advance, Job, Piece, Written
from kyusu.batch.storage import shown, storage_of
from kyusu.errors import DataError, KyusuWarning, warn
from kyusu.model.file import ModelFile
from kyusu.pipeline.engine import Engine
from kyusu.version import VERSION

T = TypeVar("T")
_MAX_FILES_AT_ONCE = 256
_MAX_NOTES_OF_A_FILE = 20
_loading = threading.Lock()
_task = threading.local()


class Cluster:
    def __init__(self, job: Job, address: str, folder: str, piece_bytes: int) -> None:
        self._job = job
        self._address = address
        self._piece_bytes = piece_bytes
        # By folder, so that a run takes the place of the model that a killed one left behind.
        self._plugin = f"kyusu-{hashlib.sha256(ascii(folder).encode()).hexdigest()[:16]}"
        self._client: Any = None

    def plan(self, items: Sequence[Input]) -> list[tuple[Sequence[Input], int]]:
        logging.getLogger("distributed").setLevel(logging.CRITICAL)
        try:
            connect: Callable[..., Any] = distributed.Client
            self._client = connect(self._address, set_as_default=False)
        except Exception as error:
            raise DataError(
                f"no Dask scheduler answers ({error}); start one with `dask scheduler`",
                self._address,
            ) from error
        try:
            self._client.register_plugin(_Model(self._job), name=self._plugin)
            has_workers = bool(self._client.nthreads())
        except Exception as error:
            raise DataError(
                f"the workers cannot take the model ({error}); install Kyusu {VERSION} on each",
                self._address,
            ) from error
        if not has_workers:
            warn("waiting for workers; start them with `dask worker`", self._address)
        return [(items, _MAX_FILES_AT_ONCE)]

    def write(self, item: Input, scratch: str, advance: Advance) -> Written:
        whole = Piece(item.name, shown(item.name))
        notes: dict[str, None] = {}
        parts: list[Written] = []
        try:
            cut = [whole]
            if item.size > self._piece_bytes:
                (cut,) = self._map(pieces.cut, [whole], notes, item.size, self._piece_bytes)
            cut = pieces.numbered(cut, list(self._map(pieces.count, cut[:-1], {})))
            for piece, part in zip(cut, self._map(Job.write, cut, notes, scratch), strict=True):
                parts.append(part)
                advance((piece.end or item.size) - piece.start)
            if len(parts) == 1:
                return parts.pop()
            names = [part.temporary for part in parts]
            (joined,) = self._map(pieces.join, [names], notes, scratch, whole.label)
            return Written(joined, sum(part.n_lines for part in parts))
        finally:
            for part in parts:
                storage_of(part.temporary).discard()
            for note in list(notes)[:_MAX_NOTES_OF_A_FILE]:
                warn(note)
            if len(notes) > _MAX_NOTES_OF_A_FILE:
                warn(f"{len(notes) - _MAX_NOTES_OF_A_FILE:,} more warnings", whole.label)

    def _map(
        self, function: Callable[..., T], items: Sequence[Any], notes: dict[str, None], *rest: Any
    ) -> Iterator[T]:
        """Yield `function(job, item, *rest)` for each item, and add its warnings to `notes`."""
        calls = (functools.partial(_run, self._plugin, function, item, *rest) for item in items)
        name = f"kyusu-{function.__name__}"
        futures = [self._client.submit(call, key=f"{name}-{uuid.uuid4().hex}") for call in calls][
            ::-1
        ]
        while futures:
            # A result that is let go is not made again when its worker dies.
            result, said = futures.pop().result()
            notes.update(dict.fromkeys(said))
            if isinstance(result, DataError):
                raise result
            yield result

    def close(self) -> None:
        if self._client is not None:
            with contextlib.suppress(Exception):
                if self._client.status == "running":
                    self._client.unregister_worker_plugin(self._plugin)
            self._client.close()


class _Model(distributed.WorkerPlugin):
    """The scheduler hands this to each worker once, also to those that join later."""

    def __init__(self, job: Job) -> None:
        engine = job.filter.engine
        self._version = VERSION
        self._model = bytes(engine.file.data)
        self._user_words = bytes(engine.user_file.data) if engine.user_file else None
        self._options = engine.options, job.options
        self._job: Job | None = None

    def job(self) -> Job:
        with _loading:
            if self._job is None:
                if self._version != VERSION:
                    raise DataError(f"a worker has Kyusu {VERSION}; install {self._version} there")
                _divert_warnings()
                user_file = ModelFile(self._user_words) if self._user_words else None
                engine = Engine(ModelFile(self._model), self._options[0], user_file)
                self._job = Job(engine, self._options[1])
            return self._job


@functools.cache
def _divert_warnings() -> None:
    """Keep each task's warnings for the command; `catch_warnings` would mix up the threads'."""
    show = warnings.showwarning

    def divert(message: Warning | str, *rest: Any, **named: Any) -> None:
        if isinstance(message, KyusuWarning) and hasattr(_task, "notes"):
            _task.notes.append(str(message))
        else:
            show(message, *rest, **named)

    warnings.showwarning = divert
    warnings.simplefilter("always", KyusuWarning)


def _run(
    plugin: str, function: Callable[..., T], *arguments: Any
) -> tuple[T | DataError, list[str]]:
    notes: list[str] = []
    _task.notes = notes
    try:
        model: Any = distributed.get_worker().plugins[plugin]
        return function(model.job(), *arguments), notes
    except DataError as error:
        cause = error.cause
        if isinstance(error.__cause__, FileNotFoundError):
            cause += "; every worker must see the inputs and outputs under the same names"
        return DataError(cause, error.path, error.line), notes
    finally:
        del _task.notes
