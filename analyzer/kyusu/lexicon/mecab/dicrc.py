"""A MeCab dictionary's settings: its dicrc, and which fields its features have."""

import re
from collections import Counter
from pathlib import Path

from kyusu.errors import DataError
from kyusu.lexicon.settings import Fields, Settings
from kyusu.lexicon.words import Words, split_row
from kyusu.text.reading import Decoding, read_lines

FORMAT_KEYS = {"node": "node", "unk": "unknown", "bos": "bos", "eos": "eos", "eon": "eon"}
_FORMAT_KEY = re.compile(rf"({'|'.join(FORMAT_KEYS)})-format-(.+)")

# A dictionary does not name its fields, but the three families differ in how many they have.
_JUMAN_FIELDS = 7
_IPADIC_FIELDS = 9
_UNIDIC_FIELDS = 17
_UNIDIC_KANA = {26: 17, 29: 20}


def read_dicrc(path: Path, encoding: str | None) -> dict[str, str]:
    if not path.exists():
        return {}
    options: dict[str, str] = {}
    for number, line in read_lines(path, Decoding(encoding, "replace", announce=False)):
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
    return settings


def guess_fields(words: Words) -> Fields:
    sample = words.features[:: len(words) // 200 + 1]
    counts = Counter(len(split_row(row)) for row in sample)
    n_fields = counts.most_common(1)[0][0] if counts else 1
    if n_fields >= _UNIDIC_FIELDS:
        return Fields([0, 1, 2, 3], 4, 5, 7, _UNIDIC_KANA.get(n_fields, 9), 9)
    if n_fields >= _IPADIC_FIELDS:
        return Fields([0, 1, 2, 3], 4, 5, 6, 7, 8)
    if n_fields == _JUMAN_FIELDS:
        return Fields([0, 1], 2, 3, 4, 5)
    return Fields(list(range(min(n_fields, 4))))
