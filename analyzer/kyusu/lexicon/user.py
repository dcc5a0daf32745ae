"""User words: their missing ids and costs inferred, and packed as a second lexicon."""

import functools
import os
import re
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from kyusu.errors import DataError, StrPath, warn
from kyusu.lexicon._lexicon import Lexicon
from kyusu.lexicon._pack import pack_lexicon
from kyusu.lexicon.mecab.rows import Row, parse_row
from kyusu.lexicon.settings import load_settings
from kyusu.lexicon.user_rows import is_mecab_row, parse_short, read_rows
from kyusu.lexicon.words import Words, join_row, quote_value, split_row
from kyusu.model.file import ModelFile
from kyusu.text._sentence import Sentence
from kyusu.text.reading import Decoding

_FILE_SUFFIXES = (".csv", ".tsv", ".txt", ".dic")
_COMPILED_VERSION = (102).to_bytes(4, "little")  # the second word of a compiled MeCab dictionary
_LEVEL_SEPARATOR = re.compile(r"\s*[-,/]\s*")


class _Kind(NamedTuple):
    """The words of the dictionary that share their ids."""

    fields: list[str]  # of one of them
    left_id: int
    right_id: int
    pos_id: int
    cost: int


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
        self._found: dict[tuple[str, ...], _Kind | None] = {}
        self._place: tuple[StrPath | None, int | None] = None, None

    def add(self, source: StrPath | Sequence[str], encoding: str | None = None) -> None:
        """Add a file, a CSV row, or the fields of one."""
        if isinstance(source, os.PathLike) or (isinstance(source, str) and _is_file_name(source)):
            self._add_file(Path(source), encoding)
        else:
            row = source if isinstance(source, str) else join_row(map(str, source))
            self._add_row(row, f"user word {row!r}", None)

    def pack(self, normalization: str) -> ModelFile:
        words, spelled = self._words, Words()
        sentence = Sentence(normalization, self._settings.fold_width)
        spelled.extend(words)
        spelled.surfaces = [sentence.lookup_form(surface) for surface in words.surfaces]
        return ModelFile.from_sections(
            pack_lexicon("words", spelled, self._left_map, self._right_map)
        )

    def _add_file(self, path: Path, encoding: str | None) -> None:
        if _is_compiled(path):
            from kyusu.lexicon.mecab.binary import check_ids, read_word_file

            compiled = read_word_file(path)
            check_ids(compiled, (len(self._right_map), len(self._left_map)), path)
            self._words.extend(compiled.words)
            return
        for number, row in read_rows(path, Decoding(encoding, "strict", self._lexicon)):
            self._add_row(row, path, number)

    def _add_row(self, text: str, path: StrPath, line: int | None) -> None:
        self._place = path, line
        fields = split_row(text, 4)
        try:
            if text.count('"') % 2 and text.lstrip().startswith('"'):
                raise DataError('a quote is not closed; write a quote within a field as ""')
            if re.search("[\ud800-\udfff\n]", text):
                raise DataError("a word cannot hold a line end or half a surrogate pair")
            if is_mecab_row(fields):
                row = parse_row(fields, len(self._right_map), len(self._left_map))
            else:
                row = self._expand(fields)
            if not row.surface:
                raise DataError("the first column, the word, is empty")
        except DataError as error:
            raise DataError(error.cause, path, line) from None
        kind = self._kind_of(split_row(row.features), warns=None in (row.left_id, row.right_id))
        left = kind.left_id if row.left_id is None else row.left_id
        right = kind.right_id if row.right_id is None else row.right_id
        cost = self._winning_cost(row.surface, left, right, kind) if row.cost is None else row.cost
        features = row.features or self._expand([row.surface]).features
        self._words.add(row.surface, features, left, right, cost, kind.pos_id)

    def _expand(self, fields: list[str]) -> Row:
        """Lay a short row's values out as the dictionary's own features are."""
        short, layout = parse_short(fields), self._settings.fields
        levels = self._levels(short.pos)
        values: dict[int | None, str] = dict(zip(layout.pos, levels, strict=False))
        kind = self._kind_of([values.get(i, "*") for i in range(max(layout.pos, default=0) + 1)])
        known = [kind.fields[i] for i in layout.pos if i < len(kind.fields)]
        if known[: len(levels)] == levels:
            values = dict(zip(layout.pos, known, strict=False))
        values |= {
            layout.pronunciation: short.reading,
            layout.reading: short.reading,
            layout.lemma: short.lemma or short.surface,
        }
        n_fields = max(len(kind.fields), *(i + 1 for i in values if i is not None), 1)
        row = ",".join(
            "*" if values.get(i) == "*" and i in layout.pos else quote_value(values.get(i))
            for i in range(n_fields)
        )
        return Row(short.surface, None, None, None, row)

    def _levels(self, pos: str) -> list[str]:
        top = self._settings.fields.pos[:1]
        if not pos or any(kind.fields[i : i + 1] == [pos] for kind in self._kinds for i in top):
            return [pos] if pos else []
        return [level for level in _LEVEL_SEPARATOR.split(pos) if level]

    def _winning_cost(self, surface: str, left: int, right: int, kind: _Kind) -> int:
        """Undercut the word's present analysis by the cost of one word, to win in any usual context."""
        way_in = self._costs[self._left_map[left]]
        way_out = self._costs[self._right_map[right] * self._n_columns]
        margin = max(abs(self._default_kind.cost) * 3 // 4, 1)
        return max(
            min(kind.cost, self._cost_alone(surface) - way_in - way_out) - margin, -(1 << 30)
        )

    def _kind_of(self, fields: list[str], warns: bool = True) -> _Kind:
        """Return the commonest kind of word among those whose tag is most like that of `fields`."""
        layout = self._settings.fields
        indexes = [*layout.pos, layout.conjugation_type, layout.conjugation_form]
        tag = tuple(fields[i] if i is not None and i < len(fields) else "*" for i in indexes)
        if tag[0] in ("", "*"):
            return self._default_kind
        if tag not in self._found:

            def likeness(kind: _Kind) -> list[bool]:
                return [
                    i is None or kind.fields[i : i + 1] == [value]
                    for i, value in zip(indexes, tag, strict=True)
                ]

            kind = max([self._default_kind, *self._kinds], key=likeness)
            self._found[tag] = kind if likeness(kind)[0] else None
            if self._found[tag] is None and warns:
                usual = "-".join(
                    f for i in layout.pos for f in self._default_kind.fields[i : i + 1] if f != "*"
                )
                warn(
                    f"the dictionary has no POS {tag[0]}; the word connects as {usual}",
                    *self._place,
                )
        return self._found[tag] or self._default_kind

    @functools.cached_property
    def _kinds(self) -> list[_Kind]:
        """The dictionary's kinds of word, the commonest first."""
        words, counts = self._lexicon.kinds()
        order = sorted(range(len(counts)), key=lambda i: -counts[i])
        return [_kind(words, i) for i in order]

    @functools.cached_property
    def _default_kind(self) -> _Kind:
        """The kind that most categories of unknown word are first taken for."""
        unknown = Lexicon(self._file, "unknown")
        words = unknown.lookup(unknown.surfaces())
        firsts = [_kind(words, words.surfaces.index(key)) for key in dict.fromkeys(words.surfaces)]
        common = Counter(kind.left_id for kind in firsts).most_common(1)[0][0]
        chosen = next(kind for kind in firsts if kind.left_id == common)
        listed = next((kind for kind in self._kinds if kind[1:4] == chosen[1:4]), None)
        return listed or chosen


def _kind(words: Words, i: int) -> _Kind:
    fields = split_row(words.features[i])
    return _Kind(fields, words.left_ids[i], words.right_ids[i], words.pos_ids[i], words.costs[i])


def _is_file_name(text: str) -> bool:
    if "," in text and not os.access(text, os.F_OK):
        return False
    return text.lower().endswith(_FILE_SUFFIXES) or (os.sep in text and Path(text).is_file())


def _is_compiled(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as stream:
        return stream.read(8)[4:] == _COMPILED_VERSION
