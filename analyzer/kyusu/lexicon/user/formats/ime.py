"""What MS-IME, Google Japanese Input, Mozc, ATOK and Gboard export: reading, word, POS, comment."""

import re

from kyusu.lexicon.user.formats.cells import Reading, table_of
from kyusu.lexicon.user.kana import is_kana
from kyusu.lexicon.user.listed import Lines, Listed, Numbered
from kyusu.lexicon.user.pos_names import knowledge

is_header = re.compile(r"!Microsoft IME|!!ATOK_TANGO|!!DICUT|# Gboard Dictionary", re.I).match
is_skk = re.compile(r"(\S+) /(.+)/\s*").fullmatch
# Gboard has a language where the others have a POS. Mozc may have one after the POS.
_LANGUAGE = re.compile(r"^[a-z]{2}-[A-Z]{2}$|:[a-z]{2}$")


def read(lines: Lines, reading: Reading) -> Numbered:
    names = knowledge()["ime"]
    for number, cells in table_of([(n, line) for n, line in lines if line[0] not in "!#"]):
        sound, word, pos = [*cells, "", ""][:3]
        pos = pos_name(pos)
        if not word:
            reading.skip(number, "a reading and a word, with a tab between")
        elif pos in names["suppressed"]:
            reading.notes.add(number, "skipped {}, which the IME is told not to offer", word)
        else:
            sound = "" if pos in names["shortcuts"] else sound
            yield number, Listed(word, names["meaning"].get(pos, pos), sound)


def read_skk(lines: Lines, reading: Reading) -> Numbered:
    """SKK has `reading /word/word;comment/`. A letter after the reading marks a stem."""
    for number, line in lines:
        if match := is_skk(line):
            sound, words = match[1], [word.partition(";")[0] for word in match[2].split("/")]
            if is_kana(sound):
                # A word in parentheses is a program.
                yield from ((number, Listed(w, "", sound)) for w in words if w and w[0] != "(")
            else:
                reading.notes.add(number, "skipped {}, which is no whole reading in kana", sound)
        elif line[0] != ";":
            reading.skip(number, "`reading /word/`")


def pos_name(cell: str) -> str:
    """ATOK marks how a word was added with * or $, and may give a number for the name."""
    name = _LANGUAGE.sub("", cell).rstrip("*$")
    numbered: list[str] = knowledge()["ime"]["numbered"]
    if name.isdecimal() and len(name) < 3 and 0 < int(name) <= len(numbered):
        return numbered[int(name) - 1]
    return name
