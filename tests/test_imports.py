"""Imports point down the floors of docs/architecture.md, and never in a circle."""

import graphlib
import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "analyzer" / "kyusu"
FLOORS = re.findall(r"^\| `(\w+)/` \|", (ROOT / "docs/architecture.md").read_text("utf-8"), re.M)
IMPORT = re.compile(
    r"^\s*(?:from (kyusu[\w.]*) c?import (\([^)]*\)|.*)|c?import (kyusu[\w.]*))", re.MULTILINE
)


def module_of(path):
    return ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(
        ".__init__"
    )


SOURCES = [path for kind in ("py", "pyx", "pxd") for path in PACKAGE.rglob(f"*.{kind}")]
GRAPH = {module_of(path): set() for path in SOURCES}
for path in SOURCES:
    for package, names, plain in IMPORT.findall(path.read_text("utf-8")):
        modules = {f"{package}.{name}" for name in re.findall(r"\w+", names)} & GRAPH.keys()
        GRAPH[module_of(path)] |= modules or {package or plain}


def floor_of(module):
    """The package's front is above every folder, and its other top modules are below them."""
    if module in ("kyusu", "kyusu.__main__"):
        return len(FLOORS)
    folder = module.split(".")[1]
    return FLOORS.index(folder) if (PACKAGE / folder).is_dir() else -1


def test_the_page_lists_every_folder():
    assert set(FLOORS) == {path.parent.name for path in PACKAGE.glob("*/__init__.py")}


def test_no_import_points_up():
    assert "kyusu.lattice._tables" in GRAPH["kyusu.pipeline.engine"]
    edges = [(module, target) for module, targets in GRAPH.items() for target in targets]
    assert [edge for edge in edges if floor_of(edge[1]) > floor_of(edge[0])] == []


def test_no_import_runs_in_a_circle():
    assert set(graphlib.TopologicalSorter(GRAPH).static_order()) == GRAPH.keys()
