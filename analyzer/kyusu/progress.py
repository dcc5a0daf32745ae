"""Progress on stderr: bars on a terminal, and elsewhere plain lines for those who ask for them."""

import contextlib
import sys
import time
from collections.abc import Iterable, Iterator, Sized
from contextvars import ContextVar
from typing import Any, TypeVar

T = TypeVar("T")

_SECONDS_A_LINE = 5


class _Log:
    """Writes a line when a kind of work first starts, and then one every few seconds."""

    def __init__(self) -> None:
        self._start = self._last = time.monotonic()
        self._labels: set[str] = set()

    def note(self, label: str, done: float, total: float | None) -> None:
        now = time.monotonic()
        if label not in self._labels or now - self._last >= _SECONDS_A_LINE:
            self._labels.add(label)
            self._last = now
            share = f" {done / total:.0%}" if done and total else ""
            print(f"kyusu: [{now - self._start:.0f} s] {label}{share}", file=sys.stderr, flush=True)


class _LoggedBar:
    def __init__(self, log: _Log, label: str, total: float | None) -> None:
        self._log, self._label, self._total, self._done = log, label, total, 0.0

    def __enter__(self) -> "_LoggedBar":
        self.update(0)
        return self

    def __exit__(self, *_: object) -> None:
        pass

    def update(self, amount: float = 1) -> None:
        self._done += amount
        self._log.note(self._label, self._done, self._total)


_log: ContextVar[_Log | None] = ContextVar("log", default=None)


@contextlib.contextmanager
def logged() -> Iterator[None]:
    """Within this, progress is shown even if stderr is a file or a pipe."""
    token = _log.set(None if sys.stderr is None or sys.stderr.isatty() else _Log())
    try:
        yield
    finally:
        _log.reset(token)


def progress_bar(label: str, total: float | None = None, unit: str = "it", **options: Any) -> Any:
    """Return a bar to `update` by hand; use it as a context manager."""
    if log := _log.get():
        return _LoggedBar(log, label, total)
    from tqdm import tqdm

    return tqdm(desc=label, total=total, unit=unit, disable=None, leave=False, **options)


def track(items: Iterable[T], label: str, total: int | None = None) -> Iterator[T]:
    """Yield `items` while a bar counts them."""
    with progress_bar(label, len(items) if isinstance(items, Sized) else total) as bar:
        for item in items:
            yield item
            bar.update()
