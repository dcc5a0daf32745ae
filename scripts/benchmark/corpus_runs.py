"""`kyusu annotate` on a gigabyte: its speed beside `analyze`, and its memory."""

import shutil
from pathlib import Path

from benchmark.measuring import Row, Sample, Side, Sides, Target
from benchmark.workspace import KYUSU, Workspace, process

N_COPIES = 40  # of 26 MB


def _writing(workspace: Workspace, command: str, text: Path) -> Side:
    """Both commands write words to the disk; all features would take over ten times the room."""
    folder = workspace.folder / "written"
    side = process(*KYUSU, command, text, "-O", "wakati", "-o", folder / command)

    def run() -> Sample:
        folder.mkdir()
        try:
            return side()
        finally:
            shutil.rmtree(folder)

    return run


def _fill_cache(workspace: Workspace) -> None:
    _writing(workspace, "analyze", workspace.text_file(1))()


def against_analyze(workspace: Workspace) -> Sides:
    _fill_cache(workspace)
    text = workspace.text_file(N_COPIES)
    return Sides(_writing(workspace, "annotate", text), _writing(workspace, "analyze", text))


def memory(workspace: Workspace) -> Sides:
    _fill_cache(workspace)
    texts = (workspace.text_file(n) for n in (N_COPIES, N_COPIES // 10))
    return Sides(*(_writing(workspace, "annotate", text) for text in texts))


ROWS = [
    Row(
        "annotate",
        "kyusu analyze",
        against_analyze,
        (Target("speedup", 0.85), Target("megabytes")),
        warm_up=False,
        max_rounds=3,
    ),
    Row(
        "annotate-memory",
        "a tenth of the text",
        memory,
        (Target("memory_ratio", 1.05),),
        warm_up=False,
        max_rounds=1,
    ),
]
