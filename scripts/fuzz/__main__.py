"""Feed the readers spoiled input. Anything but a result or a clear refusal is a finding."""

import ctypes
import faulthandler
import multiprocessing.sharedctypes
import os
import signal
import sys
import tempfile
import time
import traceback
import warnings
from pathlib import Path
from random import Random

import click

from fuzz.targets import Targets
from kyusu import KyusuError, KyusuWarning

# Of processor time, so that a busy machine makes no findings.
_HANG_SECONDS = 20


class _Tally(ctypes.Structure):
    """Shared with the child process, and so still there after it has crashed."""

    _fields_ = (
        ("case", ctypes.c_int64),
        ("n_accepted", ctypes.c_int64),
        ("n_findings", ctypes.c_int64),
        ("slowest_seconds", ctypes.c_double),
        ("note", ctypes.c_char * 512),
    )


@click.command(help=f"{__doc__}\n\nReaders: {', '.join(Targets.NAMES)}")
@click.option("--only", multiple=True, type=click.Choice(Targets.NAMES), metavar="READER")
@click.option(
    "--cases", type=click.IntRange(1), default=500, show_default=True, help="For each reader."
)
@click.option(
    "--first", type=click.IntRange(0), default=0, help="The first case's number, which is its seed."
)
def main(only: tuple[str, ...], cases: int, first: int) -> None:
    warnings.simplefilter("ignore", KyusuWarning)
    warnings.simplefilter("error", RuntimeWarning)
    tally = multiprocessing.sharedctypes.RawValue(_Tally)
    n_findings = 0
    with tempfile.TemporaryDirectory(prefix="kyusu-fuzz-") as folder:
        targets = Targets(Path(folder), lambda note: setattr(tally, "note", note.encode()[:500]))
        for name in only or Targets.NAMES:
            tally.case, tally.n_accepted, tally.n_findings = first, 0, 0
            tally.slowest_seconds, start = 0, time.monotonic()
            while tally.case < first + cases:
                if (child := os.fork()) == 0:
                    _run_cases(targets, name, tally, first + cases)
                    os._exit(0)
                if status := os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]):
                    _report(
                        name, tally, "hang" if status == -signal.SIGPROF else f"crash ({status})"
                    )
                    tally.case += 1
            click.echo(
                f"{name:<18}{cases} cases, {tally.n_accepted} accepted, "
                f"{tally.n_findings} findings, {time.monotonic() - start:.0f} s "
                f"(the slowest case {tally.slowest_seconds:.1f} s)"
            )
            n_findings += tally.n_findings
    sys.exit(n_findings > 0)


def _run_cases(targets: Targets, name: str, tally: _Tally, end: int) -> None:
    faulthandler.register(signal.SIGPROF, chain=True)
    # A bounds check that fails where no exception can pass arrives here.
    sys.unraisablehook = lambda raised: _report(name, tally, repr(raised.exc_value))
    while tally.case < end:
        tally.note = b""
        signal.setitimer(signal.ITIMER_PROF, _HANG_SECONDS)
        try:
            getattr(targets, name)(Random(f"{name} {tally.case}"))
            tally.n_accepted += 1
        except KyusuError:
            pass
        except KeyboardInterrupt:
            return
        except Exception as error:
            frames = traceback.extract_tb(error.__traceback__)[::-1][:3]
            places = " < ".join(f"{Path(frame.filename).name}:{frame.lineno}" for frame in frames)
            _report(name, tally, f"{places}: {error!r:.200}")
        seconds = _HANG_SECONDS - signal.setitimer(signal.ITIMER_PROF, 0)[0]
        tally.slowest_seconds = max(tally.slowest_seconds, seconds)
        tally.case += 1


def _report(name: str, tally: _Tally, finding: str) -> None:
    tally.n_findings += 1
    note = tally.note.decode(errors="replace")
    click.echo(f"{finding}\n    --only {name} --first {tally.case} --cases 1: {note}")


if __name__ == "__main__":
    main()
