"""What is asked of a file or a folder, wherever it is kept."""

import contextlib
import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import IO, NamedTuple, Self


class Status(NamedTuple):
    size: int  # 0 if unknown
    stamp: str  # changes whenever the contents do; "" if the store offers nothing that does


OnError = Callable[[OSError], None]
# Full names, each with its status if that came with the listing.
Listing = Iterator[tuple[str, Status | None]]


class Storage(ABC):
    """One file or folder. Its name is never a pattern, and its failures are `OSError`s."""

    # How many questions are worth putting to the store at once.
    width = 1
    # Two changes within this many seconds may get the same stamp.
    tick_seconds = 0.0

    def __init__(self, name: str) -> None:
        self.name = name

    @abstractmethod
    def _named(self, name: str) -> Self:
        """Return another file or folder of the same store."""

    @abstractmethod
    def identity(self) -> str:
        """Return what all names of this file have in common, with / between its steps."""

    @abstractmethod
    def exists(self) -> bool: ...

    @abstractmethod
    def is_folder(self) -> bool: ...

    @abstractmethod
    def status(self) -> Status: ...

    @abstractmethod
    def files(self, on_error: OnError) -> Listing:
        """Yield the files below this folder, but for hidden ones."""

    @abstractmethod
    def matches(self, steps: list[str], on_error: OnError) -> Listing:
        """Yield the files that a pattern matches, and those below the folders that it matches."""

    @abstractmethod
    def open(self, size: int = 0, run_bytes: int | None = None) -> IO[bytes]:
        """A known `size` saves a request. To seek, say how much will be read at each place."""

    @abstractmethod
    def create(self) -> contextlib.AbstractContextManager[IO[bytes]]: ...

    @abstractmethod
    def make_folder(self) -> None: ...

    @abstractmethod
    def move_to(self, name: str) -> None: ...

    @abstractmethod
    def discard(self) -> None:
        """Remove this file, if that can be done."""

    @abstractmethod
    def discard_folder(self) -> None: ...

    def statuses(self) -> dict[str, Status]:
        """Return those of the files below this folder that the store gives in bulk."""
        return {}

    def lock(self) -> contextlib.AbstractContextManager[bool]:
        """Hold a lock that ends with the process. Yields False if another process has it."""
        return contextlib.nullcontext(True)

    @contextlib.contextmanager
    def replacing(self, scratch: str) -> Iterator[IO[bytes]]:
        """Yield a stream whose bytes become this file, all at once, if the block ends well."""
        temporary = self._named(temporary_name(scratch))
        try:
            with temporary.create() as stream:
                yield stream
            temporary.move_to(self.name)
        except BaseException:
            temporary.discard()
            raise


def temporary_name(scratch: str) -> str:
    return f"{scratch}/{os.urandom(8).hex()}"
