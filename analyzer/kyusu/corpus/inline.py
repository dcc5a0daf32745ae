"""A sentence a line: word/TAG, and words with spaces or bars between them."""

import functools
import re
from collections.abc import Iterator, Sequence
from sys import intern

from kyusu import data
from kyusu.corpus.pool import Features, Lines, Pool, peek
from kyusu.corpus.types import Sentence, Word
from kyusu.errors import DataError

# People's Daily opens a line with its number, and brackets names: [中央/n 电视台/n]nt.
_LINE_NUMBER = re.compile(r"\d{8}-\d\d-\d{3}-\d{3}/m")
_NAME_END = re.compile(r"(?<=[A-Za-z])\]/?[A-Za-z]+$")
_SLASH = "/"
_BAR = "|"


def _tokens(line: str) -> list[str]:
    return [token for token in line.replace("\t", " ").split(" ") if token]


def _split_tag(token: str, separator: str) -> tuple[str, str]:
    """The separator may be the word or its tag, as in //SYM and #/#."""
    at = token.rfind(separator, 1, -1)
    if at < 0 or (token.endswith(separator) and at != len(token) - 2):
        return "", ""
    return token[:at], token[at + 1 :]


def tag_separator(head: Sequence[str]) -> str | None:
    """Return what stands between the words and their tags, if they have any."""
    tokens = [token for line in head for token in _tokens(line)]
    counts = {mark: _count_tagged(tokens, mark) for mark in data.load("corpora")["tag_separators"]}
    best: str = max(counts, key=counts.__getitem__)
    return best if counts[best] else None


def _count_tagged(tokens: Sequence[str], separator: str) -> int:
    """Count the tokens that have a tag after `separator`; 0 if they are too few to mean it."""
    tags = [tag for token in tokens if (tag := _split_tag(token, separator)[1])]
    if separator == _SLASH:
        n_tagged = sum(not tag[0].isdigit() for tag in tags)
        return n_tagged if 2 * n_tagged > len(tokens) else 0
    # Other marks are also found inside words, as in học_sinh, so the tags must look like tags.
    is_tag = re.compile(rf"{data.load('corpora')['tag']}|[!-/:-@`]+").fullmatch
    n_likely = sum(bool(is_tag(tag)) for tag in tags)
    # Words between bars have many to a token, and their last may pass for a tag.
    n_bars = sum(token.count(_BAR) for token in tokens)
    if separator == _BAR and (n_bars > 1.2 * len(tokens) or len(tokens) == 1):
        n_likely -= sum(token.count(_BAR) > 2 for token in tokens)
    elif len(tags) > 10 * len(set(tags)):
        n_likely = len(tags)
    else:
        n_likely += sum(tag.isascii() and tag.islower() and len(tag) <= 3 for tag in tags)
    return len(tags) if 5 * len(tags) >= 4 * len(tokens) and 2 * n_likely > len(tags) else 0


def read_tagged(lines: Lines, name: str, pool: Pool) -> Iterator[Sentence]:
    head, lines = peek(lines)
    separator = tag_separator(head) or _commonest_separator(head)
    parsed: dict[str, tuple[str, Features]] = {}
    for number, line in lines:
        tokens = _tokens(line)
        if tokens and _LINE_NUMBER.fullmatch(tokens[0]):
            del tokens[0]
        if "]" in line and any(map(_NAME_END.search, tokens)):
            tokens = [_NAME_END.sub("", re.sub(r"^\[(?!/)", "", token)) for token in tokens]
        for token in tokens:
            if token not in parsed:
                surface, tag = _split_tag(token, separator)
                if not tag:
                    cause = f"expected word{separator}TAG, not {token[:40]!r}"
                    raise DataError(cause, name, number)
                parsed[token] = intern(surface.replace("\\/", "/")), pool[tag,]
        if tokens:
            yield Sentence([Word(*parsed[token]) for token in tokens], name, number)


def _commonest_separator(head: Sequence[str]) -> str:
    tokens = [token for line in head for token in _tokens(line)]
    separators: list[str] = data.load("corpora")["tag_separators"]
    return max(separators, key=lambda mark: sum(mark in token for token in tokens))


def read_words(lines: Lines, name: str, pool: Pool) -> Iterator[Sentence]:
    for number, line in lines:
        # `-O wakati` puts a space after each word, and U+3000 may be one of its words.
        tokens = _tokens(line) if line.endswith(" ") else [line]
        surfaces = [surface for token in tokens for surface in token.split() or [token]]
        if line.strip():
            yield Sentence([Word(intern(surface)) for surface in surfaces], name, number)


@functools.cache
def bar_marks() -> re.Pattern[str]:
    return re.compile(rf"</?(?:{'|'.join(data.load('corpora')['bar_marks'])})(?: [^<>]*)?>")


def has_bars(head: Sequence[str]) -> bool:
    """Tell whether bars are what mostly stands between the words."""
    # In `-O wakati`, which ends a line with a space, a bar between spaces is a word.
    lines = (line.replace(" | ", " ") if line.endswith(" ") else line for line in head)
    text = "\n".join(lines)
    n_spaces = len(re.findall(r"(?<=[^|\s])[ \t]+(?=[^|\s])", bar_marks().sub("", text)))
    return text.count(_BAR) > n_spaces


def read_bars(lines: Lines, name: str, pool: Pool) -> Iterator[Sentence]:
    marks = bar_marks()
    for number, line in lines:
        line = marks.sub("", line).strip()
        tokens = line.split(_BAR)
        is_padded = line.count(" | ") == len(tokens) - 1 and "| |" not in line
        words: list[Word] = []
        for token in (token.strip() for token in tokens) if is_padded else tokens:
            if words and token[:1].isspace():
                words[-1].space_after = True
            if surface := token.strip():
                words.append(Word(intern(surface), space_after=token[-1].isspace()))
        if words:
            yield Sentence(words, name, number)
