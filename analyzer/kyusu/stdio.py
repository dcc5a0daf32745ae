"""Bytes to and from pipes, files and terminals, in the same way on every system."""

import errno
import sys
import time
from typing import IO

_POLL_SECONDS = 0.01


def open_descriptor(descriptor: int, mode: str) -> IO[bytes]:
    """Open in the mode "rb" or "wb", with no buffer. Closing it leaves the descriptor open.

    For a Windows console, `open` gives a stream that converts between UTF-8 and the console's
    characters. `os.write` and `io.FileIO` would pass bytes in the console's code page.
    """
    return open(descriptor, mode, buffering=0, closefd=False)


def write_all(stream: IO[bytes], data: bytes | memoryview) -> None:
    """Write to a stream of `open_descriptor`, which may take a part at a time."""
    view = memoryview(data)
    while view:
        n_written = stream.write(view)
        if n_written is None:
            wait_until_ready(stream)
        else:
            view = view[n_written:]


def wait_until_ready(stream: IO[bytes]) -> None:
    """A pipe that was left non-blocking gives None while it is empty or full."""
    if sys.platform == "win32":
        time.sleep(_POLL_SECONDS)  # There `select` takes only sockets.
    else:
        import select

        select.select(*(([], [stream]) if stream.writable() else ([stream], [])), [])


def is_closed_pipe(error: OSError) -> bool:
    """Windows calls a write to a pipe whose reader has gone an invalid argument."""
    is_invalid_write = error.errno == errno.EINVAL and error.filename is None
    return isinstance(error, BrokenPipeError) or (sys.platform == "win32" and is_invalid_write)
