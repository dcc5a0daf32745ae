"""Names of files, treated alike on every system."""

from collections.abc import Iterable
from pathlib import PurePath
from typing import TypeVar

AnyPath = TypeVar("AnyPath", bound=PurePath)


def in_order(paths: Iterable[AnyPath]) -> list[AnyPath]:
    """Sort by code point. Windows's paths sort without case, which would give another model."""
    return sorted(paths, key=lambda path: path.parts)
