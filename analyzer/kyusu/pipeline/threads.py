"""Work on several threads, and deliver the results in the order of the input."""

import os
import threading
from collections.abc import Callable, Iterable
from typing import Generic, TypeVar

Item = TypeVar("Item")
Made = TypeVar("Made")
_INTERRUPT_SECONDS = 0.2


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_in_order(
    items: Iterable[Item],
    new_task: Callable[[], Callable[[Item], Made]],
    deliver: Callable[[Made], object],
    n_threads: int,
) -> None:
    """Call `deliver(task(item))` for each item.

    A task gets no other item until its result is delivered, so it may reuse its memory. No result
    waits for input that has yet to come. An error is raised in its item's turn.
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
        self._n_taken = 0
        # A thread that is done early goes on with a spare task.
        self._room = threading.Semaphore(2 * n_threads)
        self._idle: list[Callable[[Item], Made]] = []
        self._delivering = threading.Lock()
        self._n_delivered = 0
        self._waiting: dict[int, tuple[Callable[[Item], Made], Made] | BaseException] = {}
        self._ended = threading.Event()
        self._error: BaseException | None = None

    def run(self) -> None:
        self._start_thread()
        try:
            # On Windows, Ctrl+C is not seen until a wait is over.
            while not self._ended.wait(_INTERRUPT_SECONDS):
                pass
        finally:
            self._ended.set()
            self._room.release()
        if self._error is not None and not isinstance(self._error, StopIteration):
            raise self._error

    def _start_thread(self) -> None:
        if self._n_unstarted:
            self._n_unstarted -= 1
            # A daemon, because it may be waiting for input when an error ends the program.
            threading.Thread(target=self._work, daemon=True).start()

    def _work(self) -> None:
        while self._room.acquire() and not self._ended.is_set():
            outcome: tuple[Callable[[Item], Made], Made] | BaseException
            try:
                with self._taking:
                    number, self._n_taken = self._n_taken, self._n_taken + 1
                    item = next(self._items)
                    self._start_thread()
                    task = self._idle.pop() if self._idle else self._new_task()
                outcome = task, task(item)
            except BaseException as error:
                outcome = error
            with self._delivering:
                self._waiting[number] = outcome
                try:
                    self._deliver_those_due()
                except BaseException as error:
                    self._error = error
                    self._ended.set()
        self._room.release()  # so that the next waiting thread sees the end too

    def _deliver_those_due(self) -> None:
        while self._n_delivered in self._waiting and not self._ended.is_set():
            outcome = self._waiting.pop(self._n_delivered)
            if isinstance(outcome, BaseException):
                raise outcome
            self._deliver(outcome[1])
            self._idle.append(outcome[0])
            self._n_delivered += 1
            self._room.release()
