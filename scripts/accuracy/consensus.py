"""How sound a model is on text unlike its corpus, for which there is no gold analysis.

A consensus word is a span that IPADIC, JUMANDIC and unidic-lite all find.
"""

import functools

from kyusu import Analyzer
from kyusu.text.reading import Decoding, read_text
from public_data import corpus_path

# Every so many lines of each text are read.
STEPS = {"chat": 20, "novels": 30}
_DICTIONARIES = "ipadic", "jumandic", "unidic-lite"

Spans = set[tuple[int, int]]


def unseen_lines(name: str) -> list[str]:
    return read_text(corpus_path(f"ja-unseen/{name}.txt"), Decoding()).splitlines()


def spans_of(analyzer: Analyzer, lines: list[str]) -> list[Spans]:
    return [{(token.start, token.end) for token in tokens} for tokens in analyzer.pipe(lines)]


@functools.cache
def consensus(name: str, first_line: int) -> tuple[list[str], list[Spans]]:
    lines = ["".join(line.split()) for line in unseen_lines(name)[first_line :: STEPS[name]]]
    found = [
        spans_of(Analyzer(dictionary, normalize="none"), lines) for dictionary in _DICTIONARIES
    ]
    return lines, [set.intersection(*spans) for spans in zip(*found, strict=True)]


def percent_broken(analyzer: Analyzer, name: str, first_line: int = 0) -> float:
    """The figures are for `first_line` 0. Tune on another."""
    lines, agreed = consensus(name, first_line)
    pairs = zip(agreed, spans_of(analyzer, lines), strict=True)
    return 100 * sum(len(words - found) for words, found in pairs) / sum(map(len, agreed))
