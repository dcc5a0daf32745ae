"""Locks on open files, which the system lets go when the process ends."""

import sys
import time
from typing import IO

_POLL_SECONDS = 0.05


def take_lock(stream: IO[bytes], wait: bool = False) -> bool:
    """Return False if another process has the lock and `wait` is false.

    Some network file systems have no locks, and there the work goes on without one.
    """
    if sys.platform == "win32":
        import msvcrt

        stream.seek(0)
        while True:
            try:
                # The mode that waits gives up after ten seconds.
                msvcrt.locking(stream.fileno(), msvcrt.LK_NBLCK, 1)
            except PermissionError:
                if not wait:
                    return False
                time.sleep(_POLL_SECONDS)
            except OSError:
                return True
            else:
                return True
    else:
        import fcntl

        try:
            fcntl.flock(stream, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
        except OSError as error:
            return not isinstance(error, BlockingIOError)
        return True
