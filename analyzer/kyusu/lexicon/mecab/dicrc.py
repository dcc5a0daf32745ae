"""A MeCab dictionary's settings: its dicrc."""

import contextlib
import re
from pathlib import Path

from kyusu.errors import DataError
from kyusu.lexicon.layouts import guess_fields
from kyusu.lexicon.settings import Settings, are_space_penalties
from kyusu.lexicon.words import Words, split_row
from kyusu.text.reading import Decoding, read_lines

FORMAT_KEYS = {"node": "node", "unk": "unknown", "bos": "bos", "eos": "eos", "eon": "eon"}
SPACE_PENALTY_KEY = "left-space-penalty-factor"
_FORMAT_KEY = re.compile(rf"({'|'.join(FORMAT_KEYS)})-format-(.+)")


def read_dicrc(path: Path, encoding: str | None) -> dict[str, str]:
    if not path.exists():
        return {}
    options: dict[str, str] = {}
    for number, line in read_lines(
        path, Decoding(encoding, "replace", announce=False, remedy="save it as UTF-8")
    ):
        if line.strip() and not line.lstrip().startswith((";", "#")):
            key, equals, value = line.partition("=")
            if not equals:
                raise DataError("expected `key = value`", path, number)
            # Of two lines with one key, MeCab obeys the first.
            options.setdefault(key.strip(), value.lstrip())
    return options


def make_settings(folder: Path, options: dict[str, str], words: Words) -> Settings:
    folder = folder.resolve()
    settings = Settings(
        name=folder.parent.name if folder.name == "dicdir" else folder.name,
        fields=guess_fields(words),
        bos_features=options.get("bos-feature", "BOS/EOS"),
        default_format=options.get("output-format-type", "").strip() or None,
    )
    for key, template in options.items():
        if match := _FORMAT_KEY.fullmatch(key):
            settings.formats.setdefault(match[2], {})[FORMAT_KEYS[match[1]]] = template
    if names := [name.strip() for name in split_row(options.get("userdic", "")) if name.strip()]:
        settings.extras["userdic"] = names
    if penalties := space_penalties(options, folder / "dicrc"):
        settings.extras["space_penalties"] = penalties
    return settings


def space_penalties(options: dict[str, str], path: Path | None = None) -> list[list[int]]:
    """Read mecab-ko's list of POS ids, each with what such a word costs more after white space."""
    listed = options.get(SPACE_PENALTY_KEY, "").replace(",", " ").split()
    with contextlib.suppress(ValueError):
        pairs = [list(map(int, listed[i : i + 2])) for i in range(0, len(listed), 2)]
        if are_space_penalties(pairs):
            return pairs
    raise DataError(f"{SPACE_PENALTY_KEY} must list pairs of a POS id and a cost", path)


def hide_unknown_features(unknown: Words, options: dict[str, str]) -> None:
    """Give every unknown word the features of `unk-feature`, if the dicrc has any."""
    if features := options.get("unk-feature"):
        unknown.features = [features] * len(unknown)
