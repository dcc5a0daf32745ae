"""Run the two sides of a comparison in turn, and hold their medians against its targets."""

import statistics
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, Literal, NamedTuple

if TYPE_CHECKING:
    from benchmark.workspace import Workspace


class Unavailable(Exception):
    """A row needs a program, a package or a corpus that is not there."""


class Sample(NamedTuple):
    seconds: float
    megabytes: float = 0  # peak resident memory; known of whole processes only
    n_words: int = 0  # for a rate


Side = Callable[[], Sample]


class Sides(NamedTuple):
    ours: Side
    theirs: Side | None = None


class Target(NamedTuple):
    """`speedup` and `rate` must reach the limit, and every other figure must stay within it."""

    figure: Literal["speedup", "rate", "time_ratio", "seconds", "memory_ratio", "megabytes"]
    limit: float | None = None


class Row(NamedTuple):
    name: str
    against: str
    prepare: Callable[["Workspace"], Sides]
    targets: tuple[Target, ...]
    warm_up: bool = True  # run each side once first, to fill caches
    max_rounds: int = 1000


class Result(NamedTuple):
    figure: str
    value: float
    summary: str
    target: str
    met: bool | None
    unit: str
    ours: float
    theirs: float | None
    our_samples: list[float]
    their_samples: list[float]


def timed(work: Callable[[], object], n_words: int = 0) -> Side:
    def run() -> Sample:
        start = time.perf_counter()
        work()
        return Sample(time.perf_counter() - start, n_words=n_words)

    return run


def measure(row: Row, sides: Sides, n_rounds: int) -> list[Result]:
    ours: list[Sample] = []
    theirs: list[Sample] = []
    turns = [(sides.ours, ours), *([(sides.theirs, theirs)] if sides.theirs else [])]
    for side, _ in turns * row.warm_up:
        side()
    for _round in range(min(n_rounds, row.max_rounds)):
        for side, samples in turns:
            samples.append(side())
        turns.reverse()  # Neither side always goes first.
    return [_judge(target, ours, theirs) for target in row.targets]


def _judge(target: Target, our_runs: list[Sample], their_runs: list[Sample]) -> Result:
    figure, limit = target
    is_memory = figure in ("memory_ratio", "megabytes")
    our_samples, their_samples = (
        [run.megabytes if is_memory else run.seconds for run in runs]
        for runs in (our_runs, their_runs)
    )
    ours = statistics.median(our_samples)
    theirs = statistics.median(their_samples) if their_samples else None
    unit = "MB" if is_memory else "s"
    if figure == "rate":
        value, suffix = our_runs[0].n_words / ours, "/s"
        summary = f"{value:,.0f} words/s"
    elif figure in ("seconds", "megabytes") or theirs is None:
        value, suffix, summary = ours, f" {unit}", ""
    else:
        value, suffix = theirs / ours if figure == "speedup" else ours / theirs, "x"
        noun = {"speedup": "as fast", "time_ratio": "the time", "memory_ratio": "the memory"}
        summary = f"{value:.2f}x {noun[figure]}"
    met, wanted = None, ""
    if limit is not None:
        is_floor = figure in ("speedup", "rate")
        met = value >= limit if is_floor else value <= limit
        wanted = f"{'>=' if is_floor else '<='}{limit:g}{suffix}"
    return Result(
        figure, value, summary, wanted, met, unit, ours, theirs, our_samples, their_samples
    )
