"""Check the shape of S-expressions, and name the file and line of one that is wrong."""

import math
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TypeAlias

from kyusu.errors import DataError

Expression: TypeAlias = "str | tuple[Expression, ...]"
Items: TypeAlias = "tuple[Expression, ...]"
_MAX_SHOWN = 60


def for_each(
    statements: Iterable[tuple[int, Items]], path: Path | None, handle: Callable[[Items], None]
) -> None:
    """Handle each statement. A `DataError` without a place gets the statement's."""
    for line, statement in statements:
        try:
            handle(statement)
        except DataError as error:
            raise DataError(error.cause, error.path or path, error.line or line) from None


def show(expression: Expression) -> str:
    text = expression if isinstance(expression, str) else f"({' '.join(map(show, expression))})"
    return text if len(text) <= _MAX_SHOWN else f"{text[:_MAX_SHOWN]}..."


def as_list(expression: Expression, what: str, least: int = 0, most: float = math.inf) -> Items:
    if isinstance(expression, str) or not least <= len(expression) <= most:
        raise DataError(f"expected {what}, not {show(expression)}")
    return expression


def as_atom(expression: Expression, what: str) -> str:
    if not isinstance(expression, str):
        raise DataError(f"expected {what}, not {show(expression)}")
    return expression


def as_atoms(
    expression: Expression, what: str, least: int = 0, most: float = math.inf
) -> list[str]:
    return [as_atom(item, what) for item in as_list(expression, what, least, most)]


def as_number(expression: Expression, what: str, least: int, most: int) -> int:
    """Return a number without its fraction."""
    try:
        number = int(float(as_atom(expression, what)))
    except (ValueError, OverflowError):
        number = least - 1
    if not least <= number <= most:
        raise DataError(f"{what} must be a number from {least} to {most}, not {show(expression)}")
    return number
