"""`kyusu mecab`: the `mecab` program."""

from array import array
from collections.abc import Sequence

from kyusu.compat.coding import widths_in
from kyusu.compat.mecab_config import FLAGS, parse_arguments
from kyusu.compat.mecab_options import MECAB_VERSION, DictionaryInfo, Mecab
from kyusu.compat.program import Program, say
from kyusu.errors import OptionError
from kyusu.pipeline.engine import Engine

# MeCab ends so after -D and -P, and its callers may count on that.
_EXIT_AFTER_REPORT = 1
_USAGE = """\
Usage: kyusu mecab [OPTIONS] [FILE]...

  Take MeCab's command line and rc files, and print what MeCab prints.

  Example:
    echo 'すもももももももものうち' | kyusu mecab -Owakati

Options:
"""


def main(arguments: Sequence[str]) -> int:
    given = parse_arguments(arguments).values
    if "help" in given or "version" in given:
        say(_help() if "help" in given else f"mecab of {MECAB_VERSION}\n\n")
        return 0
    # A dicrc that has the key is meant for mecab-ko, whose program is called mecab too.
    mecab = Mecab(arguments, space_penalty=True)
    output, writer = mecab.values.get("output"), mecab.writer(widths_in(mecab.encoding))
    if mecab.is_on("dump-config"):
        say("".join(f"{key}: {value}\n" for key, value in sorted(mecab.values.items())), output)
        return _EXIT_AFTER_REPORT
    if mecab.is_on("dictionary-info"):
        say("".join(map(_describe, mecab.dictionaries())), output)
        return _EXIT_AFTER_REPORT
    if mecab.all_words and mecab.n_best > 1:
        raise OptionError("-a lists every word once, so it does not go with -N")
    Program(
        _with_legacy_classes(mecab.engine, mecab.encoding).new_worker,
        writer,
        mecab.mode(mecab.n_best if mecab.n_best > 1 else 0),
        mecab.encoding,
        partial=mecab.engine.settings if mecab.partial else None,
    ).run(mecab.config.files, output)
    return 0


def _with_legacy_classes(engine: Engine, encoding: str) -> Engine:
    """MeCab has no classes for JIS X 0212, and gives both codes of a character the same."""
    if encoding not in ("euc_jp", "cp932"):
        return engine
    from kyusu.text.transcoding import second_codes, three_byte_characters

    table = array("I", bytes(engine.file.section("classes.table")))
    default = table[-1]
    if encoding == "euc_jp":
        changes = dict.fromkeys(map(ord, three_byte_characters()), default)
    else:
        changes = {ord(escape): table[ord(character)] for escape, character in second_codes()}
    table += array("I", [default]) * (max(changes) + 2 - len(table))
    for point, entry in changes.items():
        table[point] = entry
    return Engine(engine.file.amended({"classes.table": table}), engine.options, engine.user_file)


def _describe(info: DictionaryInfo) -> str:
    rows = {
        "filename": info.filename,
        "version": info.version,
        "charset": info.charset,
        "type": info.type,
        "size": info.size,
        "left size": info.lsize,
        "right size": info.rsize,
    }
    return "".join(f"{label}:\t{value}\n" for label, value in rows.items()) + "\n"


def _help() -> str:
    spelled = [f"-{f.letter}, --{f.name}={f.argument}".removesuffix("=") for f in FLAGS]
    rows = (f"  {names:31}{flag.help}\n" for names, flag in zip(spelled, FLAGS, strict=True))
    return _USAGE + "".join(rows)
