"""Where buckets, HTTP and FTP differ from other remote stores."""

import contextlib
import errno
import ftplib
import re
from collections.abc import Iterable, Iterator
from typing import IO, Any, cast
from urllib.parse import quote, unquote

import fsspec

from kyusu.batch.base import Listing, OnError, Status
from kyusu.batch.names import Url, shown
from kyusu.batch.remote import BLOCK_BYTES, Facts, Guarded, Remote, is_folder
from kyusu.errors import DataError

_SILENCE_SECONDS = 300


class Bucket(Remote):
    """There are only keys. Some tools mark a folder with an empty one."""

    width = 16
    tick_seconds = 0.0

    def is_folder(self) -> bool:
        with contextlib.suppress(FileNotFoundError):
            facts = self._facts()
            if is_folder(facts) or facts["size"]:
                return is_folder(facts)
            with contextlib.suppress(PermissionError):
                return bool(self._children())
        return False

    def _cause_of(self, error: BaseException) -> tuple[int, str]:
        if isinstance(error, FileNotFoundError) and "bucket does not exist" in str(error):
            return errno.ENOENT, "no such bucket; check its name"
        return super()._cause_of(error)

    def _tails(self, listed: Iterable[Facts], path: str) -> list[tuple[str, Facts]]:
        listed = list(listed)
        folders = {facts["name"] for facts in listed if is_folder(facts)}
        for name in (facts["name"] for facts in listed):
            while (name := name.rpartition("/")[0]) and name not in folders:
                folders.add(name)

        def is_marker(facts: Facts) -> bool:
            name = facts["name"]
            is_named_so = name in folders or name.endswith(("/", "_$folder$"))
            return is_named_so and not facts["size"] and not is_folder(facts)

        return super()._tails((facts for facts in listed if not is_marker(facts)), path)

    def files(self, on_error: OnError) -> Listing:
        """One request lists a thousand keys, at any depth."""
        try:
            with self._asking() as (system, path):
                entries = self._tails(system.find(path, detail=True).values(), path)
        except OSError as error:
            on_error(error)
            return
        for tail, facts in entries:
            if not is_folder(facts) and "/." not in f"/{tail}":
                yield self._listed(tail, facts)

    def make_folder(self) -> None:
        """Only check, since fsspec would make a bucket of any mistyped name."""
        # Rights that cover a part of a bucket do not let one ask about the whole.
        with contextlib.suppress(PermissionError):
            if not self._at("").exists():
                cause = "no such bucket; check its name, or create it first"
                raise DataError(cause, shown(str(self._store)))


class S3(Bucket):
    def _connect(self, **options: Any) -> tuple[Any, str]:
        if self._url.query:
            options["version_aware"] = True
        return super()._connect(**options)

    def _listed(self, tail: str, facts: Facts) -> tuple[str, Status | None]:
        return self._below(tail).name, self._status_of(facts)

    def statuses(self) -> dict[str, Status]:
        return {name: status for name, status in self.files(lambda error: None) if status}

    def open(self, size: int = 0, run_bytes: int | None = None) -> IO[bytes]:
        block = min(run_bytes or BLOCK_BYTES, BLOCK_BYTES)
        stream = self._stream("rb", block_size=block, size=size or None)
        if size:  # s3fs would still ask for these. The check after reading sees any change.
            cast(Guarded, stream).raw.details = {"name": shown(self.name), "size": size}
        return stream

    @contextlib.contextmanager
    def create(self) -> Iterator[IO[bytes]]:
        with self._stream("wb") as stream:
            try:
                yield stream
            except BaseException:
                upload = cast(Guarded, stream).raw
                with contextlib.suppress(Exception):
                    upload.discard()
                upload.closed = True  # To close it would store what has been written so far.
                raise

    def replacing(self, scratch: str) -> Any:
        """An upload shows nothing until it is complete, so it needs no temporary name."""
        return self.create()


class Web(Remote):
    """Any page passes for a file. Only a pattern reads one as a list of links."""

    def _connect(self, **options: Any) -> tuple[Any, str]:
        try:
            import aiohttp
        except ImportError:
            raise ValueError("HTTP needs aiohttp; run `pip install aiohttp`") from None
        # The usual limit of five minutes covers a whole download, and so its analysis.
        patience = aiohttp.ClientTimeout(sock_connect=30, sock_read=_SILENCE_SECONDS)
        configured = fsspec.config.conf.get(self._url.scheme, {}).get("client_kwargs", {})
        # A signature holds only for the spelling that was signed.
        return super()._connect(
            client_kwargs={"timeout": patience, **configured}, encoded=bool(self._url.query)
        )

    def _path_in(self, top: str) -> str:
        rest = self.name.removeprefix(str(self._store))
        return top + (quote(rest, safe="!$%&'()*+,/:;=?@[]") if self._url.query else rest)

    def _cause_of(self, error: BaseException) -> tuple[int, str]:
        """fsspec calls every failure a missing file."""
        if isinstance(error, FileNotFoundError) and error.__cause__:
            error = error.__cause__
        if status := getattr(error, "status", None):
            code = errno.ENOENT if status in (404, 410) else errno.EIO
            return code, f"the server answers {status} {getattr(error, 'message', '')}".strip()
        return super()._cause_of(error)

    def _status_of(self, facts: Facts) -> Status:
        size = facts.get("size") or 0
        keys = "ETag", "Last-Modified", "Digest", "Content-MD5"
        versions = " ".join(facts[key] for key in keys if key in facts)
        return Status(size, versions and f"{size} {versions}")

    def is_folder(self) -> bool:
        return False

    def _tails(self, listed: Iterable[Facts], path: str) -> list[tuple[str, Facts]]:
        """Leave out the links that sort the page, or lead elsewhere."""
        entries = super()._tails(listed, path)
        return [(tail, facts) for tail, facts in entries if not re.match(r"[?#]|\w+:", tail)]

    def open(self, size: int = 0, run_bytes: int | None = None) -> IO[bytes]:
        """A whole file takes one request, which also suits servers that give no ranges."""
        return self._stream("rb", block_size=min(run_bytes or 0, BLOCK_BYTES), size=size)


class Ftp(Remote):
    width = 2  # Servers allow a client few connections.
    _version_keys = ("modify",)

    def _connect(self, **options: Any) -> tuple[Any, str]:
        user, _, password = map(unquote, self._url.login.partition(":"))
        login = {"username": user, "password": password} if user else {}
        address = self._store._replace(login="")
        return fsspec.core.url_to_fs(f"{address}/", use_listings_cache=False, **login)[0], ""

    def _facts(self) -> Facts:
        """fsspec would list the whole folder for each file."""
        with self._asking() as (system, path), contextlib.suppress(ftplib.error_perm):
            system.ftp.voidcmd("TYPE I")
            size = system.ftp.size(path)
            return {"size": size, "modify": system.ftp.voidcmd(f"MDTM {path}")[4:].strip()}
        facts = super()._facts()
        # An old server's listing gives only the minute or the day.
        return facts if facts.get("modify", "")[:14].isdigit() else facts | {"modify": None}

    def _children(self) -> list[tuple[str, Facts]]:
        children = super()._children()
        if not children:  # fsspec takes a folder that it may not list for an empty one.
            with self._asking() as (system, path):
                system.ftp.dir(path, len)
        return children


_KINDS: dict[str, type[Remote]] = {
    **dict.fromkeys(["s3", "s3a"], S3),
    **dict.fromkeys(["gs", "gcs", "az", "abfs", "abfss", "oss"], Bucket),
    **dict.fromkeys(["http", "https"], Web),
    "ftp": Ftp,
}


def remote_of(url: Url) -> Remote:
    return _KINDS.get(url.scheme, Remote)(url)
