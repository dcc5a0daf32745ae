"""Partial annotation: spans from Python, and the blocks of lines that `-p` reads."""

import itertools
import operator
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from kyusu.errors import OptionError
from kyusu.lexicon.settings import Settings
from kyusu.lexicon.words import join_row

# Start, end and the features that the token must have. An empty span is a boundary.
Span = tuple[int, int, str | None]


def check_spans(text: str, spans: Iterable[Sequence[Any]]) -> list[Span]:
    """Sort (start, end) and (start, end, features) items; features are a CSV row or a sequence."""
    checked: list[Span] = []
    for span in spans:
        if len(span) not in (2, 3):
            raise OptionError(f"a span is (start, end) or (start, end, features), not {span!r}")
        start, end = operator.index(span[0]), operator.index(span[1])
        features = span[2] if len(span) == 3 else None
        if not 0 <= start <= end <= len(text):
            raise OptionError(f"the span {span!r} is not within the {len(text)} characters of text")
        if not isinstance(features, str | None):
            features = join_row(features)
        checked.append((start, end, features))
    checked.sort(key=operator.itemgetter(0, 1))
    for left, right in itertools.pairwise(checked):
        if right[0] < left[1]:
            raise OptionError(f"the spans {left[:2]} and {right[:2]} overlap")
    return checked


def token_spans(words: Iterable[str]) -> tuple[str, list[Span]]:
    """Return ready-split words as a text with a space between them, and the span of each."""
    words = list(words)
    spans: list[Span] = []
    for word in words:
        if not word:
            raise OptionError("a token cannot be empty")
        start = spans[-1][1] + 1 if spans else 0
        spans.append((start, start + len(word), None))
    return " ".join(words), spans


def word_spans(words: Iterable[tuple[str, bool]]) -> tuple[str, list[Span]]:
    """Return the text of (surface, whether a space follows) pairs, and the span of each."""
    pieces: list[str] = []
    spans: list[Span] = []
    start = 0
    for surface, space_after in words:
        pieces += surface, " " * space_after
        spans.append((start, start + len(surface), None))
        start += len(surface) + space_after
    return "".join(pieces[:-1]), spans


def read_partial(lines: Iterable[str], settings: Settings) -> Iterator[tuple[str, list[Span]]]:
    """Yield each block's text and spans. A block ends at `EOS` or an empty line."""
    pieces: list[str] = []
    spans: list[Span] = []
    end = 0
    for line in lines:
        if line in ("", "EOS"):
            yield "".join(pieces), spans
            pieces, spans, end = [], [], 0
            continue
        surface, *columns = line.split("\t")
        pieces.append(surface)
        start, end = end, end + len(surface)
        pattern = _pattern(columns, settings)
        spans.append((end, end, None) if pattern is None else (start, end, pattern))
    if pieces:
        yield "".join(pieces), spans


def _pattern(columns: list[str], settings: Settings) -> str | None:
    """Return MeCab's one column as it is, and ChaSen's reading, base, POS, type and form as one."""
    if len(columns) < 3:
        return columns[0] if columns and columns[0] else None
    if columns[2] in ("", "UNSPEC"):
        return "*" if columns[2] else None
    fields = settings.fields
    wanted = dict(zip(fields.pos, columns[2].split("-"), strict=False))
    if columns[2] == settings.extras.get("unknown_label"):
        wanted = dict(zip(fields.pos, settings.extras["unknown_pos"], strict=False))
    conjugation = zip((fields.conjugation_type, fields.conjugation_form), columns[3:], strict=False)
    wanted |= {index: value for index, value in conjugation if index is not None and value}
    return join_row(wanted.get(index, "*") for index in range(max(wanted, default=0) + 1))
