"""Find a ChaSen dictionary's folder and the statements of its chasenrc."""

import contextlib
from pathlib import Path
from typing import NamedTuple

from kyusu.errors import DataError
from kyusu.lexicon.chasen._sexp import parse
from kyusu.lexicon.chasen.files import read_source_file
from kyusu.lexicon.chasen.syntax import Items, as_atom, as_list, for_each

# What a folder without a chasenrc gets: the values that Debian installs.
_DEFAULTS = "(DEF_CONN_COST 10000) (POS_COST ((*) 1) ((UNKNOWN) 30000))"
_ENGLISH = {
    "文法ファイル": "GRAMMAR",
    "未知語品詞": "UNKNOWN_POS",
    "未定義語品詞": "UNKNOWN_POS",
    "品詞コスト": "POS_COST",
    "連接コスト重み": "CONN_WEIGHT",
    "形態素コスト重み": "MORPH_WEIGHT",
    "コスト幅": "COST_WIDTH",
    "未定義連接コスト": "DEF_CONN_COST",
    "連結品詞": "COMPOSIT_POS",
    "複合語出力": "OUTPUT_COMPOUND",
    "出力フォーマット": "OUTPUT_FORMAT",
    "注釈": "ANNOTATION",
    "空白品詞": "SPACE_POS",
    "BOS文字列": "BOS_STRING",
    "EOS文字列": "EOS_STRING",
    "区切り文字": "DELIMITER",
    "文字コード": "ENCODE",
}


class Chasenrc(NamedTuple):
    folder: Path  # of the .cha and .dic files
    path: Path | None  # None where the defaults are used
    statements: list[tuple[int, Items]]  # each with its line, and its key in English


def read_chasenrc(path: Path, legacy: str | None = None) -> Chasenrc:
    """Read an rc file, or the one in a folder. A folder's own .cha files come before GRAMMAR.

    `legacy` is the dictionary's encoding, where that is known and is not Unicode.
    """
    file = path / "chasenrc" if path.is_dir() else path
    if path.is_dir() and not file.exists():
        return Chasenrc(path, None, list(parse(_DEFAULTS, path)))
    statements = [
        (line, (_ENGLISH.get(str(items[0]), items[0]), *items[1:]))
        for line, items in parse(_read(file, legacy), file)
        if items
    ]
    folders = [file.parent]

    def note_folder(statement: Items) -> None:
        if statement[0] == "GRAMMAR" and not (path / "grammar.cha").exists():
            name = as_atom(as_list(statement, "(GRAMMAR folder)", 2, 2)[1], "a folder")
            folders.append(file.parent / name)
            if "\0" in name or not folders[-1].is_dir():
                raise DataError(f"GRAMMAR names {name}, which is not a folder")

    for_each(statements, file, note_folder)
    return Chasenrc(folders[-1], file, statements)


def _read(file: Path, legacy: str | None) -> str:
    """A few words are too little to tell an encoding by, so ChaSen's own are tried first."""
    for encoding in filter(None, (legacy, "euc_jp", "cp932")):
        with contextlib.suppress(DataError):
            return read_source_file(file, encoding)
    return read_source_file(file, None)
