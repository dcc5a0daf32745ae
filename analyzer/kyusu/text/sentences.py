"""Split a line into sentences at its full stops."""

import re

_OPENING = "「『（(【〈《〔［[“"
_CLOSING = "」』）)】〉》〕］]”"
# A bracket that stays open for longer than this is taken for a stray one.
_MAX_BRACKETED_CHARS = 400
_BRACKET = re.compile(f"[{re.escape(_OPENING + _CLOSING)}]")
_STOP = re.compile(
    # Wide stops end a sentence as they stand, though not between two digits or letters.
    r"(?:[。｡！？।॥]|(?<![0-9０-９Ａ-Ｚａ-ｚ])．|[!?](?=[^\x00-\x7f]))[。｡．！？!?]*+"
    # Narrow ones need white space after them.
    r"|(?<![.!?])(?P<narrow>[.!?]++)[\"'’]*+(?=[”)\]]*+\s)"
)
_TRAIL = re.compile(rf"[{re.escape(_CLOSING)}\ufe00-\ufe0f\u0300-\u036f]*[ \t]*")
# Initials, dotted abbreviations, and short titles such as "Dr" and "Mrs".
_ABBREVIATION = re.compile(r"(?:\b[^\W\d_]|\b[A-Z][b-df-hj-np-tv-xz]{1,2})\Z")
# Short words such as "Feb", "No" and "Fig", where a number follows.
_BEFORE_NUMBER = re.compile(r"\b[A-Z][a-z]{1,3}\Z")


def split_sentences(line: str) -> list[str]:
    """Return pieces that join up to `line`. A stop inside brackets or quotes splits nothing."""
    sentences = []
    start = 0
    spans = _bracketed(line)
    for stop in _STOP.finditer(line):
        while spans and spans[-1][1] < stop.start():
            spans.pop()
        trail = _TRAIL.match(line, stop.end())
        end = trail.end() if trail else stop.end()
        if end == len(line):
            break
        if spans and spans[-1][0] < stop.start() and (not stop["narrow"] or end <= spans[-1][1]):
            continue
        before = line[max(0, stop.start() - 5) : stop.start()]
        if stop["narrow"] and (
            line[end].islower()
            or (stop["narrow"] == "." and _ABBREVIATION.search(before))
            or (stop["narrow"] == "." and line[end].isdigit() and _BEFORE_NUMBER.search(before))
        ):
            continue
        sentences.append(line[start:end])
        start = end
    return [*sentences, line[start:]]


def _bracketed(line: str) -> list[tuple[int, int]]:
    """Return the outermost bracketed spans, last first."""
    opened: list[int] = []
    spans: list[tuple[int, int]] = []
    for bracket in _BRACKET.finditer(line):
        if bracket[0] in _OPENING:
            opened.append(bracket.start())
        elif opened and bracket.start() - (start := opened.pop()) <= _MAX_BRACKETED_CHARS:
            while spans and spans[-1][0] > start:
                spans.pop()
            spans.append((start, bracket.start()))
    return spans[::-1]
