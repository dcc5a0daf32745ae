"""The measures of one system, as text and as JSON."""

from typing import Any

from kyusu.evaluate.measures import Confusion, Measure, Measures, Ratio, SignTest
from kyusu.evaluate.tables import format_tables, score_tables


class Scores(Measures):
    def __str__(self) -> str:
        return format_tables(score_tables(self))

    def to_json(self) -> dict[str, Any]:
        """Return plain dicts, lists and numbers."""
        return {name: _plain(value) for name, value in vars(self).items() if name != "details"}


def _plain(value: Any) -> Any:
    if isinstance(value, Scores):
        return value.to_json()
    if isinstance(value, Measure):
        rates = {"precision": value.precision, "recall": value.recall, "f": value.f}
        return rates | value._asdict()
    if isinstance(value, Ratio):
        return {"percent": value.percent, **value._asdict()}
    if isinstance(value, Confusion | SignTest):
        return _plain(value._asdict())
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    return [_plain(item) for item in value] if isinstance(value, list | tuple) else value
