"""Files by full name, and those of the local disk."""

import contextlib
import errno
import glob
import os
import shutil
import stat
from collections.abc import Iterator
from pathlib import Path, PurePath
from typing import IO, Self

from kyusu.atomic import replace
from kyusu.batch.base import Listing, OnError, Status, Storage
from kyusu.batch.names import shown, url_of
from kyusu.errors import OptionError
from kyusu.locks import take_lock
from kyusu.text.streams import open_raw


def storage_of(name: str) -> Storage:
    url = url_of(name)
    if url is None:
        return Local(name)
    try:
        from kyusu.batch.stores import remote_of
    except ImportError:
        raise OptionError("URLs need fsspec; run `pip install 'kyusu[cluster]'`") from None
    return remote_of(url)


class Local(Storage):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._path = Path(name)

    def _named(self, name: str) -> Self:
        return type(self)(name)

    def identity(self) -> str:
        return PurePath(os.path.realpath(self.name)).as_posix()

    def exists(self) -> bool:
        return os.path.lexists(self._path)

    def is_folder(self) -> bool:
        return os.path.isdir(self._path)  # noqa: PTH112

    def status(self) -> Status:
        status = self._path.stat()
        if not stat.S_ISREG(status.st_mode):
            cause = "not a regular file; give pipes to `kyusu analyze`"
            raise OSError(errno.EINVAL, cause, str(self._path))
        return Status(status.st_size, f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}")

    def files(self, on_error: OnError) -> Listing:
        """Links are followed."""
        seen = {os.path.realpath(self._path)}
        for folder, folders, files in os.walk(self._path, onerror=on_error, followlinks=True):
            names, folders[:] = sorted(name for name in folders if name[0] != "."), []
            for name in names:
                if (real := os.path.realpath(Path(folder, name))) not in seen:
                    seen.add(real)
                    folders.append(name)
            yield from ((str(Path(folder, name)), None) for name in sorted(files) if name[0] != ".")

    def matches(self, steps: list[str], on_error: OnError) -> Listing:
        found = glob.glob("/".join(steps), root_dir=self._path, recursive=True)  # noqa: PTH207
        for match in (Local(str(self._path / name)) for name in sorted(found)):
            yield from match.files(on_error) if match.is_folder() else [(match.name, None)]

    def open(self, size: int = 0, run_bytes: int | None = None) -> IO[bytes]:
        # A file in the working folder may be called "-".
        return open_raw(Path(shown(self.name)))

    @contextlib.contextmanager
    def create(self) -> Iterator[IO[bytes]]:
        with self._path.open("xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())

    def make_folder(self) -> None:
        self._path.mkdir(parents=True, exist_ok=True)

    def move_to(self, name: str) -> None:
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        replace(self._path, Path(name))

    def discard(self) -> None:
        with contextlib.suppress(OSError):
            self._path.unlink()

    def discard_folder(self) -> None:
        shutil.rmtree(self._path, ignore_errors=True)
        self.discard()

    @contextlib.contextmanager
    def lock(self) -> Iterator[bool]:
        with self._path.open("ab") as stream:
            yield take_lock(stream)
