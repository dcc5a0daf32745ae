"""A MeCab dictionary's settings: its dicrc."""

import re
from pathlib import Path

from kyusu.errors import DataError
from kyusu.lexicon.layouts import guess_fields
from kyusu.lexicon.settings import Settings
from kyusu.lexicon.words import Words, split_row
from kyusu.text.reading import Decoding, read_lines

FORMAT_KEYS = {"node": "node", "unk": "unknown", "bos": "bos", "eos": "eos", "eon": "eon"}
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
    return settings


def hide_unknown_features(unknown: Words, options: dict[str, str]) -> None:
    """Give every unknown word the features of `unk-feature`, if the dicrc has any."""
    if features := options.get("unk-feature"):
        unknown.features = [features] * len(unknown)
