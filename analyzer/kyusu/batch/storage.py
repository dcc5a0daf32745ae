"""Files by full name: an absolute path, or a URL that fsspec knows."""

import contextlib
import errno
import glob
import os
import re
import shutil
import stat
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any

from kyusu.errors import DataError, OptionError
from kyusu.text.streams import open_raw

_URL = re.compile(r"[A-Za-z][\w+.-]+(://|::)")
# What the stores behind fsspec call the facts that change with a file's contents.
_VERSION_KEYS = ("size", "ETag", "etag", "mtime", "LastModified", "last_modified", "created")

OnError = Callable[[OSError], None]


def full_name(name: str) -> str:
    name = name.removeprefix("file://").removeprefix("local://")
    if _URL.match(name):
        return _Remote(name).url
    path = Path(name).absolute()
    return str(path.resolve() if ".." in path.parts else path)


def storage_of(name: str) -> "_Local | _Remote":
    return _Remote(name) if _URL.match(name) else _Local(name)


def shown(name: str) -> str:
    """Return a full name as short as the working folder allows."""
    with contextlib.suppress(ValueError, OSError):
        return str(Path(name).relative_to(Path.cwd()))
    return name


class _Local:
    def __init__(self, name: str) -> None:
        self._path = Path(name)

    def identity(self) -> str:
        """Return what all names of this file have in common."""
        return os.path.realpath(self._path)

    def exists(self) -> bool:
        return os.path.lexists(self._path)

    def is_folder(self) -> bool:
        return os.path.isdir(self._path)  # noqa: PTH112

    def status(self) -> tuple[int, str]:
        """Return the size, and a stamp that changes whenever the contents do."""
        status = self._path.stat()
        if not stat.S_ISREG(status.st_mode):
            cause = "not a regular file; give pipes to `kyusu analyze`"
            raise OSError(errno.EINVAL, cause, str(self._path))
        return status.st_size, f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"

    def matches(self, pattern: str) -> list[str]:
        found = glob.glob(pattern, root_dir=self._path, recursive=True)  # noqa: PTH207
        return [str(self._path / name) for name in sorted(found)]

    def files(self, on_error: OnError) -> Iterator[str]:
        """Yield the files below this folder, but for hidden ones. Links are followed."""
        seen = {self.identity()}
        for folder, folders, files in os.walk(self._path, onerror=on_error, followlinks=True):
            names, folders[:] = sorted(name for name in folders if name[0] != "."), []
            for name in names:
                if (real := os.path.realpath(Path(folder, name))) not in seen:
                    seen.add(real)
                    folders.append(name)
            yield from (str(Path(folder, name)) for name in sorted(files) if name[0] != ".")

    def open(self) -> IO[bytes]:
        return open_raw(shown(str(self._path)))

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
        self._path.replace(name)

    def discard(self) -> None:
        if self.is_folder():
            shutil.rmtree(self._path, ignore_errors=True)
        with contextlib.suppress(OSError):
            self._path.unlink()

    @contextlib.contextmanager
    def lock(self) -> Iterator[bool]:
        """Hold a lock that ends with the process. Yields False if another process has it."""
        with self._path.open("ab") as stream:
            is_free = True
            if sys.platform != "win32":
                import fcntl

                try:
                    fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
                except OSError as error:  # Some network file systems have no locks.
                    is_free = not isinstance(error, BlockingIOError)
            yield is_free


class _Remote:
    """The same for fsspec, whose back ends raise errors of their own."""

    def __init__(self, url: str) -> None:
        self.url = url
        if "::" in url.partition("://")[0] or re.search(r"::\w+://", url):
            raise OptionError(f"{url}: chained URLs are not supported; name the store directly")
        try:
            import fsspec
        except ImportError:
            raise OptionError("URLs need fsspec; run `pip install 'kyusu[cluster]'`") from None
        try:
            self._system, self._path = fsspec.core.url_to_fs(url)
        except Exception as error:
            raise DataError(f"cannot use this URL: {error}", url) from None
        self.url = url.rstrip("/")

    def _call(self, method: str, *arguments: Any, **options: Any) -> Any:
        try:
            return getattr(self._system, method)(*arguments, **options)
        except FileNotFoundError:
            raise FileNotFoundError(errno.ENOENT, "No such file", self.url) from None
        except Exception as error:
            raise OSError(errno.EIO, str(error) or type(error).__name__, self.url) from error

    def _below(self, paths: list[str]) -> list[str]:
        """Turn paths into URLs with this one's host, leaving out hidden files."""
        tails = (path.removeprefix(self._path.rstrip("/")).strip("/") for path in sorted(paths))
        return [f"{self.url}/{tail}" for tail in tails if tail and "/." not in f"/{tail}"]

    def identity(self) -> str:
        return str(self._system.unstrip_protocol(self._path))

    def exists(self) -> bool:
        return bool(self._call("exists", self._path))

    def is_folder(self) -> bool:
        # Over HTTP, any page passes for a folder.
        return not self._call("isfile", self._path) and bool(self._call("isdir", self._path))

    def status(self) -> tuple[int, str]:
        self._call("invalidate_cache", self._path)
        facts = self._call("info", self._path)
        stamp = " ".join(str(facts[key]) for key in _VERSION_KEYS if key in facts)
        return facts.get("size") or 0, stamp

    def matches(self, pattern: str) -> list[str]:
        return self._below(self._call("glob", f"{self._path.rstrip('/')}/{pattern}"))

    def files(self, on_error: OnError) -> Iterator[str]:
        return iter(self._below(self._call("find", self._path)))

    def open(self) -> IO[bytes]:
        stream: IO[bytes] = self._call("open", self._path, "rb")
        return stream

    def create(self) -> contextlib.AbstractContextManager[IO[bytes]]:
        stream: IO[bytes] = self._call("open", self._path, "wb")
        return stream

    def make_folder(self) -> None:
        self._call("makedirs", self._path, exist_ok=True)

    def move_to(self, name: str) -> None:
        _Remote(name.rpartition("/")[0]).make_folder()
        self._call("mv", self._path, _Remote(name)._path)

    def discard(self) -> None:
        with contextlib.suppress(OSError):
            self._call("rm", self._path, recursive=True)

    def lock(self) -> contextlib.AbstractContextManager[bool]:
        return contextlib.nullcontext(True)
