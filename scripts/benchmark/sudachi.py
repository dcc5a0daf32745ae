"""SudachiDict beside SudachiPy."""

import sys

from benchmark.library import each_line
from benchmark.measuring import Row, Sides, Target
from benchmark.programs import analyze, cold, one_line
from benchmark.workspace import Workspace, package, process
from kyusu import Analyzer

_NAME = "sudachidict-core"
_PROGRAM = "from sudachipy.command_line import main; main()"


def _options() -> tuple[str, ...]:
    package("sudachidict_core")
    return "-d", _NAME


def command(workspace: Workspace) -> Sides:
    package("sudachipy")
    text = workspace.text_file()
    # With -o it does not flush after each line, and so does the same work as Kyusu.
    theirs = process(sys.executable, "-c", _PROGRAM, "-s", "core", "-o", "/dev/null", text)
    return Sides(analyze(*_options(), "-j1", text), theirs)


def tokens(workspace: Workspace) -> Sides:
    lines, analyzer = workspace.lines(), Analyzer(_options()[1])
    tokenize = package("sudachipy").Dictionary(dict="core").tokenizer().tokenize
    return Sides(
        each_line(lines, lambda line: [(t.surface, t.pos) for t in analyzer(line)]),
        each_line(lines, lambda line: [(m.surface(), m.part_of_speech()) for m in tokenize(line)]),
    )


def conversion(workspace: Workspace) -> Sides:
    return Sides(cold(one_line(workspace, *_options())))


def start_up(workspace: Workspace) -> Sides:
    return Sides(one_line(workspace, *_options()), one_line(workspace))


_LIMITS = Target("seconds", 40), Target("megabytes", 3000)
ROWS = [
    Row("sudachi-first-run", "", conversion, _LIMITS, warm_up=False, max_rounds=1),
    Row("sudachi-start-up", "IPADIC", start_up, (Target("time_ratio", 1.1),)),
    Row("sudachi", "sudachipy", command, (Target("speedup", 8),), max_rounds=3),
    Row("sudachi-tokens", "SudachiPy", tokens, (Target("speedup", 3),), max_rounds=3),
]
