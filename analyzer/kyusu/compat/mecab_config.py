"""MeCab's command line, its mecabrc and a dictionary's dicrc, merged as MeCab merges them."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from kyusu.errors import DataError, OptionError
from kyusu.lexicon.mecab.dicrc import read_dicrc
from kyusu.lexicon.sources import Source, find_source


class Flag(NamedTuple):
    letter: str
    name: str
    argument: str  # what help calls it; empty for a switch
    help: str
    default: str | None = None  # A key that has one cannot be set from a file.


FLAGS = (
    Flag("r", "rcfile", "FILE", "Read settings from FILE."),
    Flag("d", "dicdir", "DIR", "The dictionary: a folder, an installed package or a model file."),
    Flag("u", "userdic", "FILES", "User dictionaries or word lists, with commas between them."),
    Flag("l", "lattice-level", "INT", "1 keeps the whole lattice; 2 is -m.", "0"),
    Flag("D", "dictionary-info", "", "Describe the dictionaries, and exit."),
    Flag("O", "output-format-type", "TYPE", "wakati, none, dump, em, json, conllu or dicrc's own."),
    Flag("a", "all-morphs", "", "Print every candidate word."),
    Flag("N", "nbest", "INT", "Print this many paths.", "1"),
    Flag("p", "partial", "", "Read partly annotated blocks of lines."),
    Flag("m", "marginal", "", "Compute probabilities."),
    Flag("M", "max-grouping-size", "INT", "Limit the length of unknown words.", "24"),
    Flag("F", "node-format", "STR", "Print each word so.", r"%m\t%H\n"),
    Flag("U", "unk-format", "STR", "Print unknown words so.", r"%m\t%H\n"),
    Flag("B", "bos-format", "STR", "Print this before a sentence.", ""),
    Flag("E", "eos-format", "STR", "Print this after a sentence.", r"EOS\n"),
    Flag("S", "eon-format", "STR", "Print this after an n-best list.", ""),
    Flag("x", "unk-feature", "STR", "Give unknown words these features."),
    Flag("b", "input-buffer-size", "INT", "No effect: a long line is never cut."),
    Flag("P", "dump-config", "", "Print the settings, and exit."),
    Flag("C", "allocate-sentence", "", "No effect."),
    Flag("t", "theta", "FLOAT", "For probabilities, weigh a path by exp(-FLOAT * cost).", "0.75"),
    Flag("c", "cost-factor", "INT", "No effect, as in MeCab.", "700"),
    Flag("o", "output", "FILE", "Write here, not to stdout."),
    Flag("v", "version", "", "Show the version of MeCab that this stands for, and exit."),
    Flag("h", "help", "", "Show this message, and exit."),
)
BUILT_IN = {flag.name: flag.default for flag in FLAGS if flag.default is not None}
_BY_SPELLING = {key: flag for flag in FLAGS for key in (f"-{flag.letter}", f"--{flag.name}")}
# Where Debian, a build from source and Homebrew put it.
_SYSTEM_RC_FILES = ("/etc/mecabrc", "/usr/local/etc/mecabrc", "/opt/homebrew/etc/mecabrc")


class CommandLine(NamedTuple):
    values: dict[str, str]  # by long name, only those given; a switch has "1"
    files: list[str]


class Config(NamedTuple):
    values: dict[str, str]  # by long name or key, as `mecab -P` prints them
    files: list[str]
    source: Source  # the dictionary


def parse_arguments(arguments: Iterable[str]) -> CommandLine:
    """Of two values for one option, the last counts. All that follows `--` is files."""
    line = CommandLine({}, [])
    rest = iter(arguments)
    for argument in rest:
        if argument == "--":
            line.files.extend(rest)
        elif argument == "-" or not argument.startswith("-"):
            line.files.append(argument)
        else:
            flag, value = _split_option(argument)
            if value is None:
                value = next(rest, None) if flag.argument else "1"
            if value is None:
                raise OptionError(f"`{argument}` requires an argument")
            line.values[flag.name] = value
    return line


def _split_option(argument: str) -> tuple[Flag, str | None]:
    """Return the flag, and the value that is joined to it. The errors are worded as MeCab's."""
    if argument.startswith("--"):
        spelling, has_value, value = argument.partition("=")
    else:
        spelling, has_value, value = argument[:2], argument[2:], argument[2:]
    if spelling not in _BY_SPELLING:
        raise OptionError(f"unrecognized option `{argument}`")
    if has_value and not _BY_SPELLING[spelling].argument:
        raise OptionError(f"`{argument}` doesn't allow an argument")
    return _BY_SPELLING[spelling], value if has_value else None


def read_config(arguments: Sequence[str], defaults: Sequence[str] = ()) -> Config:
    """`arguments` come before `defaults`, these before the mecabrc, and that before the dicrc."""
    given = parse_arguments(arguments)
    values = BUILT_IN | parse_arguments(defaults).values | given.values
    rc = _find_mecabrc(values.get("rcfile"))
    if rc is not None:
        values = read_dicrc(Path(rc), None) | values
    folder = values.get("dicdir", "").replace("$(rcpath)", os.path.dirname(rc or "") or ".")  # noqa: PTH120
    if not folder and Path("dicrc").exists():
        folder = "."
    source = find_source(folder or None)
    values["dicdir"] = folder if folder and Path(folder) == source.path else str(source.path)
    if source.kind in ("mecab", "mecab-source"):
        values = read_dicrc(source.path / "dicrc", None) | values
    return Config(values, given.files, source)


def _find_mecabrc(given: str | None) -> str | None:
    """Unlike MeCab, Kyusu can do without one, since it has a dictionary of its own."""
    if given in ("/dev/null", os.devnull):
        return None
    home = os.environ.get("HOME")
    personal = Path(home, ".mecabrc") if home else None
    if not given and personal and os.access(personal, os.R_OK):
        return str(personal)
    if named := given or os.environ.get("MECABRC"):
        if not os.access(named, os.F_OK):
            raise DataError("no such file or directory, but it is named as the mecabrc", named)
        return named
    return next((name for name in _SYSTEM_RC_FILES if os.access(name, os.R_OK)), None)
