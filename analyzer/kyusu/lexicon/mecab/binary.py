"""Read a compiled MeCab dictionary: sys.dic, unk.dic, matrix.bin and char.bin."""

import struct
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kyusu.errors import DataError, warn
from kyusu.lexicon import dictionary as model
from kyusu.lexicon.dictionary import Category, CharClasses, Connections, Dictionary
from kyusu.lexicon.mecab._darts import read_keys
from kyusu.lexicon.mecab.dicrc import hide_unknown_features, make_settings, read_dicrc
from kyusu.lexicon.mecab.header import LAYOUT, USER, VERSION, codec_of, parse_header
from kyusu.lexicon.words import Words
from kyusu.text.encodings import BAD, decoder

_TOKEN = np.dtype(
    [("left", "<u2"), ("right", "<u2"), ("pos", "<u2"), ("cost", "<i2"), ("at", "<u4"), ("", "<u4")]
)
_NAME_BYTES = 32
_N_CHARS = 0xFFFF


class WordFile(NamedTuple):
    words: Words
    encoding: str
    matrix_shape: tuple[int, int]


def read_compiled(folder: Path) -> Dictionary:
    system = read_word_file(folder / "sys.dic")
    unknown = read_word_file(folder / "unk.dic")
    costs = _read_matrix(folder / "matrix.bin")
    for name, file in ("sys.dic", system), ("unk.dic", unknown):
        check_ids(file, costs.shape, folder / name)
    options = read_dicrc(folder / "dicrc", None)
    hide_unknown_features(unknown.words, options)
    return Dictionary(
        system.words,
        unknown.words,
        _read_classes(folder / "char.bin"),
        Connections(costs),
        make_settings(folder, options, system.words),
    )


def check_ids(file: WordFile, shape: tuple[int, ...], path: Path) -> None:
    words = file.words
    if (
        file.matrix_shape != shape
        or max(words.right_ids, default=0) >= shape[0]
        or max(words.left_ids, default=0) >= shape[1]
    ):
        raise DataError("it was compiled for another dictionary's matrix; compile it again", path)


def read_word_file(path: Path, is_user: bool = False) -> WordFile:
    """Read a system, user or unknown-word dictionary; with `is_user`, refuse the other two."""
    data = _read(path)
    if len(data) < LAYOUT.size:
        raise _damaged(path, "it is too short")
    size, version, kind, n_tokens, matrix_shape, sizes, charset = parse_header(data)
    trie_size, tokens_size, pool_size = sizes
    if size != len(data) or LAYOUT.size + sum(sizes) != len(data):
        raise _damaged(path, "its size is not what its header says")
    if version != VERSION:
        raise _damaged(path, f"it has version {version}, not {VERSION}")
    if is_user and kind != USER:
        raise DataError("this is part of a system dictionary; give its folder to -d, not -u", path)
    if trie_size % 8 or tokens_size != n_tokens * _TOKEN.itemsize:
        raise _damaged(path, "its parts have the wrong sizes")
    encoding = codec_of(charset, path)
    cells = np.frombuffer(data, "<i4", trie_size // 4, LAYOUT.size).reshape(-1, 2)
    tokens = np.frombuffer(data, _TOKEN, n_tokens, LAYOUT.size + trie_size)
    try:
        keys = read_keys(cells)
    except ValueError as error:
        raise _damaged(path, str(error)) from error

    surfaces = _decode_each(b"".join([key + b"\0" for key, _ in keys]), encoding)[:-1]
    if len(surfaces) != len(keys):
        raise _damaged(path, "a surface holds a NUL")
    values = np.array([value for _, value in keys], np.int64)
    firsts, counts = values >> 8, values & 0xFF
    if counts.sum() != n_tokens or (firsts + counts > n_tokens).any():
        raise _damaged(path, "a surface has over 255 entries, or none; compile from the sources")
    usable = np.array([bool(surface) and BAD not in surface for surface in surfaces], bool)
    if not usable.all():
        warn(f"skipped {counts[~usable].sum()} entries whose surfaces are not {encoding}", path)
    counts *= usable
    owners = np.repeat(np.arange(len(keys)), counts)
    tokens = tokens[firsts[owners] + np.arange(len(owners)) - (counts.cumsum() - counts)[owners]]

    features = _read_features(data[len(data) - pool_size :], tokens["at"], encoding)
    if features is None:
        raise _damaged(path, "a word's features lie outside it")
    words = Words(
        [surfaces[owner] for owner in owners.tolist()],
        features,
        tokens["left"].tolist(),
        tokens["right"].tolist(),
        tokens["cost"].tolist(),
        tokens["pos"].tolist(),
    )
    return WordFile(words, encoding, matrix_shape)


def _decode_each(strings: bytes, encoding: str) -> list[str]:
    """Decode NUL-separated strings, all at once unless a bad byte takes a NUL with it."""
    decoded = decoder(encoding)(strings, True).split("\0")
    if len(decoded) == strings.count(0) + 1:
        return decoded
    return [decoder(encoding)(string, True) for string in strings.split(b"\0")]


def _read_features(pool: bytes, offsets: NDArray[np.uint32], encoding: str) -> list[str] | None:
    """Return the string at each offset, or None if one of them starts no string."""
    starts = np.flatnonzero(np.frombuffer(b"\0" + pool, np.uint8) == 0)
    indexes = np.searchsorted(starts, offsets, "right") - 1
    if (starts[indexes] != offsets).any():
        return None
    strings = _decode_each(pool, encoding)
    return [strings[index].replace(BAD, "\ufffd") for index in indexes.tolist()]


def _read_matrix(path: Path) -> NDArray[np.int16]:
    data = _read(path)
    n_right, n_left = struct.unpack_from("<2H", data.ljust(4, b"\0"))
    if n_right * n_left == 0 or len(data) != 4 + 2 * n_right * n_left:
        raise _damaged(path, "its size is not what its header says")
    return np.frombuffer(data, "<i2", offset=4).reshape(n_left, n_right).T


def _read_classes(path: Path) -> CharClasses:
    data = _read(path)
    n_categories = int.from_bytes(data[:4], "little")
    table_start = 4 + _NAME_BYTES * n_categories
    if n_categories > model.MAX_CATEGORIES or len(data) != table_start + 4 * _N_CHARS:
        raise _damaged(path, "its size is not what its header says")
    categories = [
        Category(data[at : at + _NAME_BYTES].partition(b"\0")[0].decode(errors="replace"))
        for at in range(4, table_start, _NAME_BYTES)
    ]
    table = np.frombuffer(data, "<u4", offset=table_start)
    for entry in np.unique(table).tolist():
        primary = entry >> model.PRIMARY_SHIFT & 0xFF
        if primary >= n_categories:
            raise _damaged(path, "a character has no category")
        categories[primary].invoke = bool(entry >> model.INVOKE_SHIFT)
        categories[primary].group = bool(entry >> model.GROUP_SHIFT & 1)
        categories[primary].length = entry >> model.LENGTH_SHIFT & 0xF
    return CharClasses(categories, complete_table(table))


def complete_table(table: NDArray[np.uint32]) -> NDArray[np.uint32]:
    """Add what MeCab does past its table: U+FFFF has no class, and all above have U+0000's."""
    return np.concatenate([table[:_N_CHARS], [0], table[:1]]).astype(np.uint32)


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise DataError(f"cannot read it: {error.strerror}", path) from error


def _damaged(path: Path, detail: str) -> DataError:
    return DataError(f"not a sound MeCab dictionary file: {detail}", path)
