"""User words: their missing ids and costs inferred, and packed as a second lexicon."""

import os
import re
from collections.abc import Callable, Sequence
from pathlib import Path

from kyusu.errors import DataError, StrPath, warn
from kyusu.lexicon._lexicon import Lexicon
from kyusu.lexicon.mecab.rows import Row, parse_row
from kyusu.lexicon.settings import load_settings
from kyusu.lexicon.user.kinds import Kind, Kinds
from kyusu.lexicon.user.packing import pack_words
from kyusu.lexicon.user.rows import ShortRow, is_mecab_row, read_rows
from kyusu.lexicon.words import Words, join_row, split_row
from kyusu.model.file import ModelFile
from kyusu.text._sentence import Sentence
from kyusu.text.reading import Decoding

_FILE_SUFFIXES = (".csv", ".tsv", ".txt", ".dic")
_COMPILED_VERSION = (102).to_bytes(4, "little")  # the second word of a compiled MeCab dictionary
_UNWRITABLE = re.compile("[\ud800-\udfff\r\n]")
_HEAD_CHARS = 2
_LOWEST_COST = -(1 << 30)
# By how much a word of 1, 2, ... characters undercuts its rivals, in costs of a typical word.
# A short one gets little, or it would break up the dictionary's longer words.
_MARGINS = (0.5, 1.0, 1.5, 2.5)


class UserWords:
    """`cost_alone` gives the cost of the best path through a text, without user words."""

    def __init__(self, file: ModelFile, cost_alone: Callable[[str], int]) -> None:
        self._file = file
        self._settings = load_settings(file)
        self._cost_alone = cost_alone
        self._lexicon = Lexicon(file, "words")
        self._left_map = file.array("matrix.left_map", "H")
        self._right_map = file.array("matrix.right_map", "H")
        self._n_columns = max(self._left_map) + 1
        self._costs = file.array("matrix.costs", "h")
        self._words = Words()
        self._kinds = Kinds(file, self._settings.fields)
        self._unpriced: dict[int, Kind] = {}  # by the word's index

    def add(self, source: StrPath | Sequence[str], encoding: str | None = None) -> None:
        """Add a file, a CSV row, or the fields of one."""
        if isinstance(source, os.PathLike) or (isinstance(source, str) and _is_file_name(source)):
            self._add_file(Path(source), encoding)
        else:
            row = source if isinstance(source, str) else join_row(map(str, source))
            self._add_row(row, f"user word {row!r}", None)

    def pack(self, normalization: str) -> ModelFile:
        if self._unpriced:
            self._price()
        spell = Sentence(normalization, self._settings.fold_width).lookup_form
        return pack_words(self._file, self._words, spell, self._unpriced, {})

    def _add_file(self, path: Path, encoding: str | None) -> None:
        if _is_compiled(path):
            from kyusu.lexicon.mecab.binary import check_ids, read_word_file

            compiled = read_word_file(path)
            check_ids(compiled, (len(self._right_map), len(self._left_map)), path)
            self._words.extend(compiled.words)
            return
        n_before = len(self._words)
        for number, row in read_rows(path, Decoding(encoding, "strict", self._lexicon)):
            self._add_row(row, path, number)
        if len(self._words) == n_before:
            warn("the file holds no words", path)

    def _add_row(self, text: str, path: StrPath, line: int | None) -> None:
        fields = split_row(text, 4)
        try:
            if text.count('"') % 2 and text.lstrip().startswith('"'):
                raise DataError('a quote is not closed; write a quote within a field as ""')
            if _UNWRITABLE.search(text):
                raise DataError("a word cannot hold a line end or half a surrogate pair")
            if not fields[0].strip():
                raise DataError("the first column, the word, is empty")
            if is_mecab_row(fields):
                # No word starts or ends in a space, so one that did would never be found.
                fields[0] = fields[0].strip(" \t")
                row = parse_row(fields, len(self._right_map), len(self._left_map))
                short = ShortRow(row.surface)
            else:
                short = ShortRow(*(field.strip() for field in fields[:4]))
                row = Row(short.surface, None, None, None, "")
        except DataError as error:
            raise DataError(error.cause, path, line) from None
        features = row.features
        if features.strip(", \t"):
            tag = self._kinds.tag_in(features)
            kind = self._kinds.nearest(tag, row.surface)
        else:
            tag = self._kinds.tag_named(short.pos)
            kind = self._kinds.nearest(tag, row.surface)
            features = self._kinds.features(short, tag, kind)
        if kind is None and None in (row.left_id, row.right_id):
            self._kinds.warn_of(tag, path, line)
        kind = kind or self._kinds.default
        left = kind.left_id if row.left_id is None else row.left_id
        right = kind.right_id if row.right_id is None else row.right_id
        if row.cost is None:
            self._unpriced[len(self._words)] = kind
        self._words.add(row.surface, features, left, right, row.cost or 0, kind.pos_id)

    def _price(self) -> None:
        """Set each missing cost to undercut the word's present analysis by a margin.

        Shorter words come first, so that a word can also undercut the user words within it.
        """
        words = self._words
        savings = _Savings()
        margins = [max(int(abs(self._kinds.default.cost) * share), 1) for share in _MARGINS]
        for i in sorted(self._unpriced, key=lambda i: len(words.surfaces[i])):
            surface = words.surfaces[i]
            way_in = self._costs[self._left_map[words.left_ids[i]]]
            way_out = self._costs[self._right_map[words.right_ids[i]] * self._n_columns]
            rival = self._cost_alone(surface) - way_in - way_out
            margin = margins[min(len(surface), len(margins)) - 1]
            undercut = max(margin, savings.within(surface) + margin // 2)
            words.costs[i] = max(min(self._unpriced[i].cost, rival) - undercut, _LOWEST_COST)
            savings.add(surface, undercut)


class _Savings:
    """By how much the user words priced so far undercut their rivals."""

    def __init__(self) -> None:
        self._savings: dict[str, int] = {}
        self._lengths: dict[str, list[int]] = {}  # of the longer words, by their first characters

    def add(self, surface: str, saving: int) -> None:
        self._savings[surface] = saving
        if len(surface) >= _HEAD_CHARS:
            lengths = self._lengths.setdefault(surface[:_HEAD_CHARS], [])
            if len(surface) not in lengths:
                lengths.append(len(surface))

    def within(self, surface: str) -> int:
        """Return the most that shorter words, side by side within `surface`, save."""
        size, saving_of = len(surface), self._savings.get
        best = [0] * (size + 1)  # from each offset on
        for start in range(size - 1, -1, -1):
            most = best[start + 1] + (saving_of(surface[start], 0) if size > 1 else 0)
            for length in self._lengths.get(surface[start : start + _HEAD_CHARS], ()):
                end = start + length
                if end <= size and length < size and (saving := saving_of(surface[start:end])):
                    most = max(most, saving + best[end])
            best[start] = most
        return best[0]


def _is_file_name(text: str) -> bool:
    if "," in text and not os.access(text, os.F_OK):
        return False
    return text.lower().endswith(_FILE_SUFFIXES) or (os.sep in text and Path(text).is_file())


def _is_compiled(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as stream:
        return stream.read(8)[4:] == _COMPILED_VERSION
