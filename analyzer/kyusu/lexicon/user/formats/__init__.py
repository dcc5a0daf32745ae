"""Read a list of words in any of the formats that people have."""

import importlib

from kyusu.errors import DataError, OptionError
from kyusu.lexicon.user.formats.cells import Reading
from kyusu.lexicon.user.formats.detection import detect
from kyusu.lexicon.user.listed import Item, Lines

# Each format's module and reader, and what the note calls it. Kyusu's own format needs no note.
FORMATS = {
    "csv": ("rows", "read", ""),
    "mecab": ("rows", "read", ""),
    "words": ("rows", "read_words", ""),
    "readings": ("rows", "read_readings", "word and reading"),
    "counts": ("counts", "read", "word and count"),
    "jieba": ("counts", "read_jieba", "word, count and POS"),
    "ime": ("ime", "read", "an IME's reading, word and POS"),
    "skk": ("ime", "read_skk", "SKK's reading and words"),
    "kuromoji": ("kuromoji", "read", "Kuromoji's word, parts, readings and POS"),
    "sudachi": ("sudachi", "read", "Sudachi's CSV"),
    "chasen": ("chasen", "read", "a ChaSen .dic file"),
}


def check_format(name: str | None) -> None:
    if name is not None and name not in FORMATS:
        raise OptionError(f"unknown format of user words {name!r}; choose {', '.join(FORMATS)}")


def read_list(lines: Lines, name: str | None, reading: Reading) -> list[Item]:
    """Return the words of `lines`, which are in the format `name`, or else in the detected one."""
    lines = [(number, line) for number, line in lines if line.strip(",;\t \u3000")]
    chosen = name or detect(lines, reading)
    module, reader, description = FORMATS[chosen]
    if description and name is None:
        reading.notes.announce(f"read as {chosen} ({description})")
    read = getattr(importlib.import_module(f"{__name__}.{module}"), reader)
    words = list(read(lines, reading))
    if not words and reading.misfits:
        cause = f"no row is in the format {chosen}; give another --user-format"
        raise DataError(cause, reading.notes.path, reading.misfits[0])
    return words
