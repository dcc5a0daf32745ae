"""The Python interface in a loop over lines, against other analyzers' Python interfaces."""

import os
import shlex
from collections.abc import Callable
from typing import Any

from benchmark.measuring import Row, Side, Sides, Target, timed
from benchmark.workspace import KYUSU, Workspace, package, process
from kyusu import Analyzer


def each_line(lines: list[str], analyze: Callable[[str], object]) -> Side:
    def loop() -> None:
        for line in lines:
            analyze(line)

    return timed(loop)


def vibrato(workspace: Workspace, dictionary: str) -> Any:
    """Vibrato takes sources, so it is given those that Kyusu exports from a dictionary."""
    load, folder = package("vibrato").Vibrato.from_textdict, workspace.folder / dictionary
    if not folder.exists():
        process(*KYUSU, "dict", "export", "-d", dictionary, "--to", "mecab", "-o", folder)()
    lexicon = "".join(path.read_text("utf-8") for path in sorted(folder.glob("*.csv")))
    tables = ((folder / f"{name}.def").read_text("utf-8") for name in ("matrix", "char", "unk"))
    return load(lexicon, *tables, ignore_space=True, max_grouping_len=24)


def fugashi(dictionary: str, options: str = "") -> Any:
    folder = shlex.quote(package(dictionary).DICDIR)
    return package("fugashi").GenericTagger(f"-r {os.devnull} -d {folder} {options}")


def words(workspace: Workspace) -> Sides:
    lines, peer = workspace.lines(), vibrato(workspace, "ipadic")
    return Sides(each_line(lines, Analyzer().words), each_line(lines, peer.tokenize_to_surfaces))


def tokens(workspace: Workspace) -> Sides:
    lines, analyzer, tagger = workspace.lines(), Analyzer(), fugashi("ipadic")
    return Sides(
        each_line(lines, lambda line: [(t.surface, t.pos[0]) for t in analyzer(line)]),
        each_line(lines, lambda line: [(t.surface, t.feature[0]) for t in tagger(line)]),
    )


def pipe(workspace: Workspace) -> Sides:
    lines, analyzer = workspace.lines(), Analyzer()
    return Sides(timed(lambda: sum(map(len, analyzer.pipe(lines)))), each_line(lines, analyzer))


ROWS = [
    Row("pipe", "a call a line", pipe, (Target("speedup"),)),
    Row("words", "Vibrato", words, (Target("speedup", 1.8),)),
    Row("tokens", "fugashi", tokens, (Target("speedup", 3),)),
]
