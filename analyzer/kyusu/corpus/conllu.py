"""CoNLL-U, the format of Universal Dependencies."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from sys import intern

from kyusu.corpus.pool import Features, Lines, Pool
from kyusu.corpus.types import BLANK, Sentence, Word
from kyusu.errors import DataError

ID, FORM, LEMMA, UPOS, XPOS, FEATS, HEAD, DEPREL, DEPS, MISC = range(10)
N_COLUMNS = 10
EMPTY = "_"
_RANGE = re.compile(r"([0-9]{1,9})-([0-9]{1,9})")
_EMPTY_NODE = re.compile(r"[0-9]+\.[0-9]+")


@dataclass(slots=True)
class ConlluSentence:
    """A sentence with all its lines, so that it can be written back unchanged."""

    path: str
    line: int
    # Each line's columns. A comment has one.
    rows: list[list[str]] = field(default_factory=list)
    # The rows that are words: the same lists, so a change to one shows in `rows`.
    words: list[list[str]] = field(default_factory=list)
    multiwords: list[tuple[int, int, str]] = field(default_factory=list)

    def __str__(self) -> str:
        return "".join("\t".join(row) + "\n" for row in self.rows) + "\n"

    def spaces_after(self) -> list[bool]:
        """Words that do not spell their multiword token, as `de le` for `du`, are set apart."""
        spaces = [_has_space_after(row) for row in self.words]
        if self.multiwords:
            tokens = (row for row in self.rows if _RANGE.fullmatch(row[ID]))
            for (first, end, form), row in zip(self.multiwords, tokens, strict=True):
                apart = "".join(word[FORM] for word in self.words[first:end]) != form
                spaces[first:end] = [*[apart] * (end - first - 1), _has_space_after(row)]
        return spaces


def is_empty_node(row: list[str]) -> bool:
    return bool(_EMPTY_NODE.fullmatch(row[ID]))


def _has_space_after(row: list[str]) -> bool:
    return "SpaceAfter=No" not in row[MISC].rstrip().split("|")


def parse_conllu(lines: Lines, name: str) -> Iterator[ConlluSentence]:
    """Yield each sentence as soon as its blank line has come. It may hold comments alone."""
    sentence = None
    for number, line in lines:
        if not line or line.isspace():
            if sentence:
                yield _finish(sentence)
            sentence = None
            continue
        sentence = sentence or ConlluSentence(name, number)
        if line[0] == "#":
            sentence.rows.append([line])
            continue
        row = line.split("\t")
        sentence.rows.append(row)
        if fault := _add(sentence, row):
            raise DataError(fault, name, number)
    if sentence:
        yield _finish(sentence)


def _add(sentence: ConlluSentence, row: list[str]) -> str | None:
    """Take note of a row, or return what is wrong with it."""
    if len(row) != N_COLUMNS:
        return f"expected {N_COLUMNS} columns with tabs between them, not {len(row)}"
    n_words = len(sentence.words)
    if not row[FORM]:
        return "the form is empty"
    if row[ID] == str(n_words + 1):
        sentence.words.append(row)
        head = row[HEAD]
        if head != EMPTY and not (head.isascii() and head.isdigit() and len(head) < 10):
            return f"the head must be a word's number, 0 or _, not {head!r}"
    elif match := _RANGE.fullmatch(row[ID]):
        first, end = int(match[1]) - 1, int(match[2])
        overlaps = sentence.multiwords and sentence.multiwords[-1][1] > first
        if first != n_words or end <= first or overlaps:
            return f"the multiword token {row[ID]} must come just before words of its own"
        sentence.multiwords.append((first, end, row[FORM]))
    elif not is_empty_node(row):
        return f"expected word {n_words + 1}, not {row[ID]!r}; a blank line must end each sentence"
    return None


def _finish(sentence: ConlluSentence) -> ConlluSentence:
    if sentence.multiwords and sentence.multiwords[-1][1] > len(sentence.words):
        raise DataError(
            "a multiword token reaches past the sentence's last word", sentence.path, sentence.line
        )
    return sentence


def read_conllu(lines: Lines, name: str, pool: Pool) -> Iterator[Sentence]:
    for sentence in parse_conllu(lines, name):
        words = [
            Word(
                intern(row[FORM]),
                _features(row, pool),
                space_after,
                None if row[HEAD] == EMPTY else int(row[HEAD]),
                None if row[DEPREL] == EMPTY else intern(row[DEPREL]),
                feats="" if row[FEATS] == EMPTY else intern(row[FEATS]),
            )
            for row, space_after in zip(sentence.words, sentence.spaces_after(), strict=True)
        ]
        if words:
            is_new = any(row[0].startswith(("# newpar", "# newdoc")) for row in sentence.rows)
            yield Sentence(
                words, name, sentence.line, tuple(sentence.multiwords), starts_paragraph=is_new
            )


def _features(row: list[str], pool: Pool) -> Features:
    features = _value(row[UPOS]), _value(row[XPOS]), _value(row[LEMMA])
    return pool.with_star(features, 2) if row[LEMMA] == BLANK else pool[features]


def _value(column: str) -> str:
    return BLANK if column == EMPTY else column
