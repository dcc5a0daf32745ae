"""Work on several threads, and deliver the results in the order of the input."""

import os
import threading
from collections.abc import Callable, Iterable
from typing import Generic, TypeVar

Item = TypeVar("Item")
Made = TypeVar("Made")


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_in_order(
    items: Iterable[Item],
    new_task: Callable[[], Callable[[Item], Made]],
    deliver: Callable[[Made], object],
    n_threads: int,
) -> None:
    """Call `deliver(task(item))` for each item, with a task of its own for each thread.

    A thread delivers its result before it takes another item, so a task may reuse its memory, and
    no result waits for input that has yet to come. An error is raised in its item's turn.
    """
    if n_threads == 1:
        task = new_task()
        for item in items:
            deliver(task(item))
    else:
        _Relay(items, new_task, deliver, n_threads).run()


class _Relay(Generic[Item, Made]):
    def __init__(
        self,
        items: Iterable[Item],
        new_task: Callable[[], Callable[[Item], Made]],
        deliver: Callable[[Made], object],
        n_threads: int,
    ) -> None:
        self._items = iter(items)
        self._new_task = new_task
        self._deliver = deliver
        self._n_unstarted = n_threads
        self._taking = threading.Lock()
        # Each item holds a lock until it is delivered, and the next item waits for it.
        self._last_turn = threading.Lock()
        self._ended = threading.Event()
        self._error: BaseException | None = None

    def run(self) -> None:
        self._start_thread()
        try:
            self._ended.wait()
        finally:
            self._ended.set()
        if self._error is not None and not isinstance(self._error, StopIteration):
            raise self._error

    def _start_thread(self) -> None:
        if self._n_unstarted:
            self._n_unstarted -= 1
            # A daemon, because it may be waiting for input when an error ends the program.
            threading.Thread(target=self._work, daemon=True).start()

    def _work(self) -> None:
        task = None
        while not self._ended.is_set():
            error = None
            turn = threading.Lock()
            turn.acquire()
            try:
                with self._taking:
                    turn_before, self._last_turn = self._last_turn, turn
                    item = next(self._items)
                    self._start_thread()
                task = task or self._new_task()
                made = task(item)
            except BaseException as raised:
                error = raised
            with turn_before:
                if not self._ended.is_set():
                    self._finish(error or self._try_to_deliver(made))
                turn.release()

    def _try_to_deliver(self, made: Made) -> BaseException | None:
        try:
            self._deliver(made)
        except BaseException as error:
            return error
        return None

    def _finish(self, error: BaseException | None) -> None:
        if error is not None:
            self._error = error
            self._ended.set()
