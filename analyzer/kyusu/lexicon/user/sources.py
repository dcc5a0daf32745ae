"""What may be given as user words: a file, a compiled MeCab dictionary, or a row in Python."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

from kyusu.errors import StrPath
from kyusu.lexicon.mecab.header import read_header
from kyusu.lexicon.user.formats import read_list
from kyusu.lexicon.user.formats.cells import Reading
from kyusu.lexicon.user.formats.detection import detect
from kyusu.lexicon.user.formats.rows import read_row
from kyusu.lexicon.user.listed import Item
from kyusu.lexicon.words import Words, join_row

_FILE_SUFFIXES = (".csv", ".tsv", ".txt", ".dic")
_UNWRITABLE = re.compile("[\ud800-\udfff\r\n]")
# Alone, a row shows another format only by a tab, a parenthesis or jieba's count and POS.
_may_be_foreign = re.compile(r"\t|^\(| [0-9]+ [a-z]+$|^[^,]*(,[^,]*){17}").search

Source = StrPath | Sequence[str]


def path_of(source: Source) -> Path | None:
    if isinstance(source, os.PathLike):
        return Path(source)
    if not isinstance(source, str) or ("," in source and not os.access(source, os.F_OK)):
        return None
    is_named = source.lower().endswith(_FILE_SUFFIXES)
    has_folder = "/" in source or os.sep in source
    return Path(source) if is_named or (has_folder and os.path.isfile(source)) else None  # noqa: PTH113


def read_given(source: Source, name: str | None, reading: Reading) -> list[Item]:
    """Read a row, or the fields of one, in the format `name` if that is given."""
    text = source if isinstance(source, str) else join_row(map(str, source))  # type: ignore[arg-type]
    if _UNWRITABLE.search(text):
        raise reading.notes.error(1, "a word cannot hold a line end or half a surrogate pair", text)
    if name is None and isinstance(source, str) and _may_be_foreign(text) and text.strip():
        name = detect([(1, text)], reading)
    if name in (None, "mecab") or (name == "csv" and "\t" not in text):
        return [(1, read_row(1, text, reading))]
    return read_list([(1, text)], name, reading)


def is_compiled(path: Path) -> bool:
    return read_header(path) is not None


def read_compiled(path: Path, shape: tuple[int, int]) -> Words:
    from kyusu.lexicon.mecab.binary import check_ids, read_word_file

    compiled = read_word_file(path, is_user=True)
    check_ids(compiled, shape, path)
    return compiled.words
