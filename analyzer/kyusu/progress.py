"""Progress bars on stderr, shown only when it is a terminal."""

from collections.abc import Iterable
from typing import Any, TypeVar

T = TypeVar("T")


def progress_bar(label: str, total: float | None = None, unit: str = "it", **options: Any) -> Any:
    """Return a tqdm bar to `update` by hand; use it as a context manager."""
    from tqdm import tqdm

    return tqdm(desc=label, total=total, unit=unit, disable=None, leave=False, **options)


def track(items: Iterable[T], label: str, total: int | None = None) -> Iterable[T]:
    """Yield `items` while a bar counts them."""
    tracked: Iterable[T] = progress_bar(label, total, iterable=items)
    return tracked
