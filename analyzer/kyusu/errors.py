"""What Kyusu raises and warns of. Every message is fit to show to a user as it stands."""

import os
import warnings

StrPath = str | os.PathLike[str]


class KyusuError(Exception):
    """The base of Kyusu's errors."""


class DataError(KyusuError):
    """A file or a text cannot be used. The command exits with status 1."""

    def __init__(self, cause: str, path: StrPath | None = None, line: int | None = None) -> None:
        super().__init__(cause, path, line)
        self.cause = cause
        self.path = path
        self.line = line

    def __str__(self) -> str:
        return _locate(self.cause, self.path, self.line)


class OptionError(KyusuError, ValueError):
    """An option is wrong, or does not go with another. The command exits with status 2."""


class KyusuWarning(UserWarning):
    """Work went on, but the user should know how."""


def warn(cause: str, path: StrPath | None = None, line: int | None = None) -> None:
    """Issue a `KyusuWarning`, which the command prints on stderr."""
    warnings.warn(_locate(cause, path, line), KyusuWarning, stacklevel=2)


def _locate(cause: str, path: StrPath | None, line: int | None) -> str:
    if path is None:
        return cause if line is None else f"line {line}: {cause}"
    return f"{path}: {cause}" if line is None else f"{path}:{line}: {cause}"
