"""ChaSen's command line, and the keys of a chasenrc that stand in for its flags."""

import getopt
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from kyusu.compat.chasen_input import DELIMITERS
from kyusu.errors import DataError, OptionError
from kyusu.lexicon.chasen.chasenrc import Chasenrc, read_chasenrc
from kyusu.lexicon.chasen.files import legacy_encoding
from kyusu.lexicon.chasen.syntax import Items, as_atom, as_atoms, as_number, for_each

_LETTERS = "i:sP:D:RabmpdvfecMo:F:L:l:jr:w:O:ChV"
_ENCODINGS = {"e": "euc_jp", "s": "cp932", "w": "utf-8", "u": "utf-8", "a": "latin-1"}
_SYSTEM_RC_FILES = ("/etc/chasenrc", "/usr/local/etc/chasenrc", "/opt/homebrew/etc/chasenrc")
_MAX_WIDTH = 1 << 27
_SWITCHES = {"s": "partial", "j": "joins_lines", "h": "wants_help", "V": "wants_version"}


@dataclass
class ChasenOptions:
    files: list[str]
    rc: str | None = None
    skips_personal_rc: bool = False
    output: str | None = None
    show: str = "b"  # the best path, or "m" for words or "p" for paths within the cost width
    form: str | None = None  # the letter of a built-in format
    template: str | None = None
    width: int | None = None
    encoding: str | None = None
    delimiters: str = DELIMITERS
    splits_compounds: bool | None = None
    is_english: bool = False
    table: str | None = None  # the letter after -l
    partial: bool = False
    joins_lines: bool = False
    wants_help: bool = False
    wants_version: bool = False


def parse_arguments(arguments: Sequence[str]) -> ChasenOptions:
    """As in ChaSen, options end at the first file, and a later one undoes an earlier."""
    try:
        flags, files = getopt.getopt(list(arguments), _LETTERS, ["help"])
    except getopt.GetoptError as error:
        raise OptionError(f"{error.msg}; -h lists the options") from None
    options = ChasenOptions(files)
    for flag, value in flags:
        _set(options, flag.lstrip("-")[0], value)
    if options.partial and options.joins_lines:
        raise OptionError("-s has its own input format, so it does not go with -j")
    return options


def _set(options: ChasenOptions, letter: str, value: str) -> None:
    if letter == "F" and len(value) == 2 and value[0] == "-" and value[1] in "fecdv":
        letter = value[1]
    if letter in _SWITCHES:
        setattr(options, _SWITCHES[letter], True)
    elif letter in "bmp":
        options.show = letter
    elif letter in "fecdv":
        options.form, options.template = letter, None
        options.show = "m" if letter in "dv" else options.show
    elif letter == "F":
        options.form, options.template = None, value
        options.wants_help |= value == "h"
    elif letter == "r":
        options.rc = value
    elif letter == "R":
        options.skips_personal_rc = True
    elif letter == "o":
        options.output = value
    elif letter == "w":
        options.width = _width(value)
    elif letter == "i":
        options.encoding = _ENCODINGS[_choice("-i", value, "eswua")]
    elif letter == "O":
        options.splits_compounds = _choice("-O", value, "cs") == "s"
    elif letter == "L":
        options.is_english = _choice("-L", value, "je") == "e"
    elif letter == "l":
        options.table = _choice("-l", value, "ptf")
    elif letter != "C":
        raise OptionError(f"-{letter} is left from older versions of ChaSen, and is not supported")


def _choice(name: str, value: str, letters: str) -> str:
    """ChaSen reads the first letter alone, so `-i utf8` is `-i u`."""
    if not value or value[0] not in letters:
        raise OptionError(f"{name} takes one of {', '.join(letters)}, not {value!r}")
    return value[0]


def _width(text: str) -> int:
    try:
        return max(-1, min(int(text), _MAX_WIDTH))
    except ValueError:
        raise OptionError(f"-w takes a whole number, not {text!r}") from None


def find_chasenrc(options: ChasenOptions) -> Path:
    named = options.rc or (None if options.skips_personal_rc else os.environ.get("CHASENRC"))
    if named:
        if not Path(named).exists():
            raise DataError("no such file, but it is named as the chasenrc", named)
        return Path(named)
    home = None if options.skips_personal_rc else os.environ.get("HOME")
    personal = [Path(home, name) for name in (".chasen2rc", ".chasenrc")] if home else []
    for path in *personal, *map(Path, _SYSTEM_RC_FILES):
        if path.is_file():
            return path
    raise DataError("found no chasenrc; give one with -r, or set CHASENRC")


def complete(options: ChasenOptions, path: Path) -> Chasenrc:
    """Fill in what the flags left open from the chasenrc, and return that."""
    rc = read_chasenrc(path, None if options.encoding in ("utf-8", "latin-1") else options.encoding)

    def take(statement: Items) -> None:
        key, values = statement[0], statement[1:]
        value = values[0] if len(values) == 1 else values
        if key == "COST_WIDTH" and options.width is None:
            options.width = as_number(value, "COST_WIDTH", -1, _MAX_WIDTH)
        elif key == "ENCODE" and options.encoding is None:
            letter = as_atom(value, "the letter of an encoding")[:1]
            if letter not in _ENCODINGS:
                raise DataError(f"ENCODE takes one of {', '.join(_ENCODINGS)}")
            options.encoding = _ENCODINGS[letter]
        elif key == "DELIMITER":
            options.delimiters = as_atom(value, "one string in quotes")
        elif key == "DADIC":
            _check_dictionaries(as_atoms(values, "names of dictionaries"), rc.folder)

    for_each(rc.statements, rc.path, take)
    options.encoding = options.encoding or _encoding_of(rc.folder)
    return rc


def _check_dictionaries(names: list[str], folder: Path) -> None:
    for name in names:
        if (folder / name).parent.resolve() != folder.resolve():
            raise DataError(
                f"DADIC names {name}, but Kyusu reads only the .dic files in {folder}; "
                "put its sources there"
            )


def _encoding_of(folder: Path) -> str:
    """ChaSen converts nothing, so its callers write as the dictionary is written."""
    files = [path for name in ("grammar.cha", "cforms.cha") if (path := folder / name).exists()]
    legacy = legacy_encoding(files) or "utf-8"
    if legacy == "utf-8":
        return legacy
    return "cp932" if legacy.startswith(("cp932", "shift_jis")) else "euc_jp"
