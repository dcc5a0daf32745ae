"""One run of `kyusu annotate`: find what is left to do, have it written, and keep the record."""

import contextlib
import itertools
import threading
from collections.abc import Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Any, Protocol

from kyusu.batch.inputs import Input, Report, explain, find_files, name_outputs
from kyusu.batch.job import Advance, Job, Written
from kyusu.batch.state import OutputFolder
from kyusu.batch.storage import shown, storage_of
from kyusu.errors import DataError, OptionError
from kyusu.progress import progress_bar

_TICK_SECONDS = 0.5


class Runner(Protocol):
    def plan(self, items: Sequence[Input]) -> list[tuple[Sequence[Input], int]]: ...
    def write(self, item: Input, scratch: str, advance: Advance) -> Written: ...
    def close(self) -> None: ...


@dataclass
class Summary:
    n_written: int = 0
    n_skipped: int = 0
    n_failed: int = 0
    n_lines: int = 0
    n_bytes: int = 0


class Run:
    """`report` is given each failure, and the run goes on."""

    def __init__(self, job: Job, runner: Runner, folder: str, report: Report) -> None:
        self._job = job
        self._runner = runner
        self._folder = OutputFolder(folder, job.digest)
        self._report = report
        self._summary = Summary()
        self._bar: Any = None
        self._drawing = threading.Lock()
        self._is_stopped = False

    def annotate(self, arguments: Sequence[str]) -> Summary:
        with self._folder.opened():
            if items := self._left_to_do(arguments):
                total = sum(item.size for item in items)
                # The pools end last, since their threads wait on the runner.
                with contextlib.ExitStack() as pools, contextlib.closing(self._runner):
                    groups = self._runner.plan(items)
                    self._bar = pools.enter_context(
                        progress_bar("annotating", total, "B", unit_scale=True, smoothing=0.05)
                    )
                    try:
                        for group, width in groups:
                            self._write(
                                group, pools.enter_context(ThreadPoolExecutor(width)), width
                            )
                    finally:
                        self._is_stopped = True
        return self._summary

    def _left_to_do(self, arguments: Sequence[str]) -> list[Input]:
        """Return the largest first, so that no long file is left to run alone."""
        folder, job = self._folder, self._job
        paths = find_files(arguments, folder.name, folder.records, self._fail)
        identities = {storage_of(name).identity(): name for name in paths}
        items = []
        for name, output in name_outputs(paths, job.extension, job.options.compression).items():
            if hit := identities.get(storage_of(folder.path_of(output)).identity()):
                raise OptionError(
                    f"-o would overwrite the input {shown(hit)}; choose another folder"
                )
            try:
                item = Input(name, output, *storage_of(name).status())
                if folder.is_done(item):
                    self._summary.n_skipped += 1
                else:
                    items.append(item)
            except (DataError, OSError) as error:
                self._fail(explain(error, name))
        return sorted(items, key=lambda item: -item.size)

    def _write(self, items: Sequence[Input], pool: ThreadPoolExecutor, width: int) -> None:
        waiting = iter(items)
        running: dict[Future[Written], Input] = {}
        while True:
            for item in itertools.islice(waiting, 2 * width - len(running)):
                running[pool.submit(self._write_one, item)] = item
            if not running:
                return
            for future in wait(running, _TICK_SECONDS, FIRST_COMPLETED).done:
                self._finish(running.pop(future), future)
            self._folder.save_if_due()

    def _write_one(self, item: Input) -> Written:
        n_left = item.size

        def advance(n_bytes: int) -> None:
            nonlocal n_left
            if self._is_stopped:
                raise CancelledError
            n_left -= n_bytes
            with self._drawing:
                self._bar.update(n_bytes)

        advance(0)
        try:
            return self._runner.write(item, self._folder.scratch, advance)
        finally:
            advance(n_left)

    def _finish(self, item: Input, future: Future[Written]) -> None:
        if error := future.exception():
            self._fail(explain(error, item.name))
            return
        written = future.result()
        try:
            self._folder.accept(item, written.temporary)
        except (DataError, OSError) as error:
            storage_of(written.temporary).discard()
            self._fail(explain(error, self._folder.path_of(item.output)))
        else:
            self._summary.n_written += 1
            self._summary.n_lines += written.n_lines
            self._summary.n_bytes += item.size

    def _fail(self, error: DataError) -> None:
        self._summary.n_failed += 1
        self._report(error)
