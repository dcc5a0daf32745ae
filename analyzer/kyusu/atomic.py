"""Files that appear whole or not at all."""

import contextlib
import gc
import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from kyusu.errors import StrPath

_RETRY_SECONDS = (0.01, 0.05, 0.2, 0.5)


@contextlib.contextmanager
def write_atomically(path: StrPath) -> Iterator[BinaryIO]:
    """Write under a temporary name beside `path`, and rename once the block has ended well.

    A link is followed, and a device or pipe is written directly, since a rename would replace it.
    """
    if Path(path).exists() and not Path(path).is_file():
        with Path(path).open("wb") as stream:
            yield stream
        return
    target = Path(path).resolve()
    temporary = target.with_name(f".{target.name[:50]}.{os.urandom(6).hex()}.tmp")
    try:
        with temporary.open("xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        _put_in_place(temporary, target)
    except OSError as error:
        if error.filename in (None, str(temporary)):
            error.filename = os.fspath(path)
        raise
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()


def replace(source: Path, target: Path) -> None:
    """Rename over `target`. Windows refuses while either file is open or mapped.

    That often ends soon: a virus scanner reads each new file, and a model that nothing uses any
    more is mapped until it is collected.
    """
    for seconds in _RETRY_SECONDS if sys.platform == "win32" else ():
        with contextlib.suppress(PermissionError):
            source.replace(target)
            return
        gc.collect()
        time.sleep(seconds)
    source.replace(target)


def _put_in_place(temporary: Path, target: Path) -> None:
    """If the old file is in use, keep the new one beside it: it may be hours of training."""
    try:
        replace(temporary, target)
    except PermissionError as error:
        if sys.platform != "win32":
            raise
        kept = temporary.rename(target.with_stem(f"{target.stem}.{os.urandom(3).hex()}"))
        cause = f"it is in use or read-only, so the new file is kept beside it as {kept.name}"
        raise PermissionError(error.errno, cause) from error
