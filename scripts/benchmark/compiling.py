"""Compiling a dictionary from its sources."""

from benchmark.measuring import Row, Sides, Target
from benchmark.workspace import KYUSU, Workspace, installed, process


def compile_ipadic(workspace: Workspace) -> Sides:
    sources = installed("/usr/share/mecab/dic/ipadic", "mecab-ipadic")
    indexer = installed("/usr/lib/mecab/mecab-dict-index", "mecab-utils")
    output = workspace.folder / "compiled"
    output.mkdir()
    return Sides(
        process(*KYUSU, "dict", "compile", sources, "-o", output / "ipadic.kyusu"),
        process(indexer, "-d", sources, "-o", output, "-f", "euc-jp", "-t", "utf-8"),
    )


ROWS = [
    Row(
        "compile",
        "mecab-dict-index",
        compile_ipadic,
        (Target("time_ratio", 3), Target("megabytes", 1000)),
        warm_up=False,
    ),
]
