"""`kyusu chasen`: the `chasen` program."""

import dataclasses
import functools
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

from kyusu.compat import chasen_input
from kyusu.compat.chasen_options import ChasenOptions, complete, find_chasenrc, parse_arguments
from kyusu.compat.coding import decode_argument, widths_in
from kyusu.compat.program import Program, read_raw_lines, say
from kyusu.lexicon.chasen.layout import Details
from kyusu.lexicon.settings import Settings, load_settings
from kyusu.lexicon.sources import Source, open_source
from kyusu.model.file import json_section
from kyusu.output._template import TemplateWriter
from kyusu.output.chasen import FORMATS, make_template
from kyusu.output.steps import Template, When
from kyusu.pipeline._worker import Mode, Worker
from kyusu.pipeline.engine import Engine, EngineOptions, check_model
from kyusu.pipeline.stages import add_stages
from kyusu.version import VERSION

_VERSION = f"ChaSen version 2.4.5, as Kyusu {VERSION} stands in for it\n"
_HELP = r"""Usage: kyusu chasen [OPTIONS] [FILE]...

  Take ChaSen's command line and chasenrc, and print what ChaSen prints.

  Example:
    echo 'すもももももももものうち' | kyusu chasen -F '%m/%H '

Options:
  -r FILE         The chasenrc. [default: $CHASENRC, ~/.chasen2rc, ~/.chasenrc, /etc/chasenrc]
  -R              Look for no chasenrc but the system's.
  -b, -m, -p      Print the best path, or every word or every path within the cost width.
  -w WIDTH        The cost width. [default: COST_WIDTH, or 0]
  -f, -e, -c      Print names, names and ids, or ids.
  -d, -v          Print the words of -m for Prolog, or for VisualMorphs.
  -F FORMAT       Print each word so.
  -Oc, -Os        Print a compound whole, or in its parts.
  -j              Join lines, and end a sentence at a full stop or an empty line.
  -s              Read partly annotated blocks of lines.
  -i e|s|w|a      EUC-JP, Shift_JIS, UTF-8 or Latin-1. [default: ENCODE, or the dictionary's]
  -L j|e          Call an unknown word 未知語 or UNKNOWN.
  -o FILE         Write here, not to stdout.
  -lp, -lt, -lf   List the parts of speech, the conjugation types or the forms, and exit.
  -C              No effect.
  -V              Show the version of ChaSen that this stands for, and exit.
  -h, -Fh         Show this message, and exit.

In a FORMAT, c is any character:
  %m %M           The word, and its base form.
  %y %Y %a %A     Reading and pronunciation, of the word and of its base form.
  %Pc %Hn %h      The POS with c between its levels; level n; its id.
  %Tc %Fc %t %f   Conjugation type and form, or c if there is none; their ids.
  %U(x)           未知語 for an unknown word, and x for any other.
  %?U/x/y/        x for an unknown word, and y for any other.
  %c %pc %ps %pe  The word's cost, the total so far, its start and its end.
  %S %% \n \t     The sentence, a percent sign, a line end and a tab.
"""


def main(arguments: Sequence[str]) -> int:
    options = parse_arguments(arguments)
    if options.wants_help or options.wants_version:
        say(_HELP if options.wants_help else _VERSION)
        return 0
    path = find_chasenrc(options)
    rc = complete(options, path)
    encoding = options.encoding or "utf-8"
    if options.table:
        say("".join(_table(rc.folder, options.table)), options.output, encoding)
        return 0
    if options.template is not None:
        options.template = decode_argument(options.template, encoding)
    engine = _open_engine(path, options)
    Program(
        functools.partial(_new_worker, engine, options),
        TemplateWriter(_template(engine.settings, options), widths_in(encoding)),
        Mode(),
        encoding,
        chasen_input.read_euc_or_jis if encoding == "euc_jp" else read_raw_lines,
        _arrangement(options),
        engine.settings if options.partial else None,
    ).run(options.files, options.output)
    return 0


def _arrangement(options: ChasenOptions) -> Callable[[Iterable[bytes]], Iterable[bytes]]:
    if options.partial:
        return chasen_input.segments
    if options.joins_lines:
        return functools.partial(chasen_input.joined_lines, delimiters=options.delimiters)
    return chasen_input.plain_lines


def _open_engine(path: Path, options: ChasenOptions) -> Engine:
    file = open_source(Source("chasen", path), check_model)
    settings = load_settings(file)
    extras = settings.extras
    stored = extras.get("output_format")
    if options.form is None and options.template is None and stored in ("-d", "-v"):
        options.form, options.show = stored[1], "m" if options.show == "b" else options.show
    if options.show != "b":
        extras.pop("compound_pos", None)  # ChaSen merges words on the best path alone.
    if options.splits_compounds:
        extras["compound_parts"] = True
    elif options.splits_compounds is not None:
        extras.pop("compound_parts", None)
    if options.is_english:
        extras["unknown_label"] = "UNKNOWN"
    changes = {"settings": json_section(dataclasses.asdict(settings))}
    return Engine(file.amended(changes), EngineOptions("none"))


def _new_worker(engine: Engine, options: ChasenOptions) -> Worker:
    worker = Worker(engine.tables, engine.options.normalize)
    if options.show != "b":
        from kyusu.compat._near_best import NearPaths, NearWords

        stage = NearWords if options.show == "m" else NearPaths
        worker.add_stage(stage(worker.lattice, options.width or 0))
    add_stages(worker, engine.tables, engine.options._asdict())
    return worker


def _template(settings: Settings, options: ChasenOptions) -> Template:
    form, show = options.form, options.show
    name = form and ("chasen" if form == "f" else f"chasen-{form}")
    parts = {} if options.template is None else {"node": options.template}
    if name and form == "v" and show != "m":
        parts = {"node": FORMATS[name]}  # without lines for the two ends of the sentence
    elif name and form == "d" and show == "p":
        parts = {"node": FORMATS[name], "bos": "[", "eos": "].\n"}  # without commas
    template = make_template(settings, name, parts)
    if show == "p":
        unknown = When("detail", ["EOP\n"], template.unknown, Details.END_OF_PATH)
        template = template._replace(unknown=[unknown])
    return template._replace(with_ties=False, cost_width=-1 if show == "b" else options.width or 0)


def _table(folder: Path, letter: str) -> Iterator[str]:
    from kyusu.lexicon.chasen.reader import read_grammar

    grammar = read_grammar(folder)
    if letter == "p":
        for pos, path in enumerate(grammar.paths):
            yield f"{pos} {'-'.join(path) or 'BOS/EOS'}\n"
        return
    for number, name, forms in grammar.conjugations.values():
        if letter == "t":
            yield f"{number} {name}\n"
        else:
            yield from (f"{number} {i} {form.name}\n" for i, form in enumerate(forms, 1))
