"""Read a folder of MeCab dictionary sources."""

import codecs
import functools
import re
from collections.abc import Callable, Iterator
from pathlib import Path

from kyusu.errors import DataError, OptionError, warn
from kyusu.lexicon.decoding import SOURCES
from kyusu.lexicon.dictionary import Connections, Dictionary
from kyusu.lexicon.mecab.definitions import read_char_classes, read_matrix
from kyusu.lexicon.mecab.dicrc import hide_unknown_features, make_settings, read_dicrc
from kyusu.lexicon.mecab.patterns import DEFAULT_POS_ID, ContextIds, pos_ids
from kyusu.lexicon.mecab.rows import MAX_COST, MIN_COST, is_header, parse_row
from kyusu.lexicon.words import Words, split_row
from kyusu.paths import in_order
from kyusu.progress import progress_bar
from kyusu.text.encodings import canonical_name
from kyusu.text.reading import Block, Errors, choose_encoding, read_blocks

_HEAD_BYTES = 1 << 18
_MECAB_DEFAULT = "euc_jp"
_PLAIN_ROW = re.compile(r'^([^,"\s][^,\n]*),(\d+),(\d+),(-?\d+),(\S.*)$', re.MULTILINE)


def read_sources(folder: Path, encoding: str | None = None) -> Dictionary:
    """CSV files are read in the order of their names, which decides ties between their rows."""
    for name in ("matrix.def", "char.def", "unk.def"):
        if not (folder / name).is_file():
            raise DataError(f"the dictionary has no {name}", folder)
    lexicons = [path for path in in_order(folder.iterdir()) if path.suffix.lower() == ".csv"]
    if not lexicons:
        raise DataError("the dictionary has no .csv file of words", folder)
    options = read_dicrc(folder / "dicrc", None)
    if "node-format" in options:
        warn("node-format is ignored: features are stored as written", folder / "dicrc")
    size = sum(path.stat().st_size for path in [*lexicons, folder / "matrix.def"])
    with progress_bar("reading", size, "B", unit_scale=True) as bar:
        files = _Files(folder, encoding, options.get("dictionary-charset"), bar.update)
        files.encoding_of(max(lexicons, key=lambda path: path.stat().st_size))
        costs = read_matrix(files.blocks(folder / "matrix.def"), folder / "matrix.def")
        reader = _RowReader(files, *costs.shape)
        words = Words()
        for path in lexicons:
            reader.read(path, words)
    if not words:
        warn("its .csv files hold no words, so every word is unknown", folder)
    classes = read_char_classes(files.lines("char.def", "replace"), folder / "char.def")
    names = {category.name for category in classes.categories}
    unknown = Words()
    reader.read(folder / "unk.def", unknown, names)
    if missing := names - set(unknown.surfaces):
        raise DataError(f"the category {min(missing)} needs a row", folder / "unk.def")
    for entries in words, unknown:
        entries.pos_ids = (
            pos_ids(entries.features, files.lines("pos-id.def"), folder / "pos-id.def")
            if (folder / "pos-id.def").exists()
            else [DEFAULT_POS_ID] * len(entries)
        )
    hide_unknown_features(unknown, options)
    settings = make_settings(folder, options, words)
    return Dictionary(words, unknown, classes, Connections(costs), settings)


def _decodes(head: bytes, encoding: str) -> bool:
    try:
        codecs.getincrementaldecoder(encoding)().decode(head)
    except UnicodeError:
        return False
    return True


class _Files:
    """Reads the files of one folder. A small one takes its encoding from a larger one."""

    def __init__(
        self, folder: Path, encoding: str | None, hint: str | None, count: Callable[[int], object]
    ) -> None:
        self.folder = folder
        self._given = encoding
        self._count = count
        self._is_announced = False
        try:
            self._likely = canonical_name(hint.strip()) if hint else None
        except OptionError:
            self._likely = None

    def encoding_of(self, path: Path) -> str | None:
        if self._given:
            return self._given
        with path.open("rb") as stream:
            head = stream.read(_HEAD_BYTES)
        if head.isascii() or _decodes(head, "utf-8"):
            return None
        if self._likely and _decodes(head, self._likely):
            return self._likely
        try:
            found = choose_encoding(
                head, str(path), SOURCES._replace(announce=not self._is_announced)
            )
        except DataError:
            if not _decodes(head, _MECAB_DEFAULT):
                raise
            found = _MECAB_DEFAULT
            warn(
                f"too short to be sure, so read as MeCab's EUC-JP; if not, {SOURCES.remedy}",
                path,
            )
        self._is_announced |= found != "utf-8"
        if not found.startswith("utf"):
            self._likely = found
        return found

    def blocks(self, path: Path, errors: Errors = "strict") -> Iterator[Block]:
        uncounted = path.stat().st_size
        for block in read_blocks(
            path, SOURCES._replace(encoding=self.encoding_of(path), errors=errors, announce=False)
        ):
            self._count(min(len(block.data), uncounted))
            uncounted -= min(len(block.data), uncounted)
            yield block

    def lines(self, name: str, errors: Errors = "strict") -> Iterator[tuple[int, str]]:
        """Yield the lines that are neither blank nor comments."""
        for block in self.blocks(self.folder / name, errors):
            for number, line in enumerate(block.lines(), block.first_line):
                if line.strip() and not line.startswith("#"):
                    yield number, line


class _RowReader:
    def __init__(self, files: _Files, n_right_ids: int, n_left_ids: int) -> None:
        self._files = files
        self._shape = n_right_ids, n_left_ids
        # Looking a number up both converts and checks it.
        self._right_ids = {str(i): i for i in range(n_right_ids)}
        self._left_ids = {str(i): i for i in range(n_left_ids)}
        self._costs = {str(i): i for i in range(MIN_COST, MAX_COST + 1)}

    def read(self, path: Path, words: Words, allowed: set[str] | None = None) -> None:
        is_first = True
        for block in self._files.blocks(path, "skip"):
            if allowed is None and self._read_plain(block, words):
                is_first = False
                continue
            for number, line in enumerate(block.lines(), block.first_line):
                fields = split_row(line, 4)
                if not line.strip(", \t"):
                    continue
                if not (is_first and is_header(fields)):
                    surface, features, numbers = self._parse(fields, path, number)
                    if allowed is not None and surface not in allowed:
                        raise DataError(f"char.def declares no category {surface}", path, number)
                    if surface:
                        words.add(surface, features, *numbers)
                is_first = False

    def _read_plain(self, block: Block, words: Words) -> bool:
        """Add a whole block at once, if no row in it needs a closer look."""
        # One flat list: a tuple for each row would keep the garbage collector busy.
        parts, step = _PLAIN_ROW.split(block.data.decode()), _PLAIN_ROW.groups + 1
        if len(parts) // step != block.n_lines:
            return False
        surfaces, lefts, rights, costs, features = (parts[i::step] for i in range(1, step))
        try:
            numbers = (
                list(map(self._left_ids.__getitem__, lefts)),
                list(map(self._right_ids.__getitem__, rights)),
                list(map(self._costs.__getitem__, costs)),
            )
        except KeyError:
            return False
        words.extend(Words(surfaces, features, *numbers))
        return True

    def _parse(
        self, fields: list[str], path: Path, number: int
    ) -> tuple[str, str, tuple[int, int, int]]:
        try:
            row = parse_row(fields, *self._shape)
        except DataError as error:
            raise DataError(error.cause, path, number) from None
        if row.cost is None:
            raise DataError(
                "the cost is empty; only user words (-u) may leave it out", path, number
            )
        left, right = row.left_id, row.right_id
        if left is None or right is None:
            found = self._context_ids.find(row.features) if self._context_ids else (None, None)
            left = found[0] if left is None else left
            right = found[1] if right is None else right
        if left is None or right is None or right >= self._shape[0] or left >= self._shape[1]:
            raise DataError(
                "an id is empty, and rewrite.def, left-id.def and right-id.def give none",
                path,
                number,
            )
        return row.surface, row.features, (left, right, row.cost)

    @functools.cached_property
    def _context_ids(self) -> ContextIds | None:
        folder, names = self._files.folder, ("rewrite.def", "left-id.def", "right-id.def")
        if not all((folder / name).exists() for name in names):
            return None
        return ContextIds(folder, *map(self._files.lines, names))
