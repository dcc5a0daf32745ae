"""Draw a dependency tree in a terminal, a bunsetsu or a word a line."""

from collections.abc import Sequence
from typing import NamedTuple

from kyusu.output.terminal import aligned, printable, width_of

# A drawing grows with the square of its rows, so a longer sentence is listed instead.
MAX_DRAWN = 150
# By whether the upright line goes on above the joint, and below it.
_JOINTS = {(False, True): "┐", (True, False): "┘", (True, True): "┤"}


class TreeWord(NamedTuple):
    form: str
    tag: str
    head: int | None  # an index; None for the root
    relation: str


def draw_chunks(surfaces: Sequence[str], heads: Sequence[int | None]) -> list[str]:
    """As in CaboCha, each line ends in a D above the last character of its head."""
    if len(surfaces) > MAX_DRAWN:
        return _listed([TreeWord(s, "", head, "") for s, head in zip(surfaces, heads, strict=True)])
    texts = [printable(surface) for surface in surfaces]
    # Each text ends two columns further right than the one before.
    indents = [2 * row - width_of(text) for row, text in enumerate(texts)]
    margin = min(indents, default=0)
    lines = []
    awaited: set[int] = set()
    for row, (text, indent, head) in enumerate(zip(texts, indents, heads, strict=True)):
        reach = row if head is None else head
        arc = "-" * (2 * (reach - row) - 1) + "D" * (head is not None)
        beyond = range(reach + 1, max(awaited, default=0) + 1)
        uprights = "".join(" |" if column in awaited else "  " for column in beyond)
        lines.append(" " * (indent - margin) + text + arc + uprights)
        awaited.add(reach)
    return lines


def draw_words(words: Sequence[TreeWord]) -> list[str]:
    """Each head has an upright line, from which an arrow leads to each of its children."""
    if len(words) > MAX_DRAWN:
        return _listed(words)
    children: dict[int, list[int]] = {}
    for row, word in enumerate(words):
        if word.head is not None:
            children.setdefault(word.head, []).append(row)
    heights = _heights(children)
    grid = [[" "] * 2 * max(heights.values(), default=0) for _ in words]
    for head, height in heights.items():
        rows, column = sorted([head, *children[head]]), 2 * height - 1
        for row in range(rows[0], rows[-1]):
            grid[row][column] = "│"
        for row in rows:
            start = 0 if row == head else 2 * heights.get(row, 0)
            line = ("─" if row == head else "<").ljust(column - start, "─")
            grid[row][start : column + 1] = line + _JOINTS[row > rows[0], row < rows[-1]]
    arcs = map("".join, grid)
    return aligned([(w.form, w.tag, arc, w.relation) for w, arc in zip(words, arcs, strict=True)])


def _heights(children: dict[int, list[int]]) -> dict[int, int]:
    """A head's line stands beyond those of its children. A word without any has no line."""
    heights: dict[int, int] = {}

    def measure(word: int) -> int:
        if word in children and word not in heights:
            heights[word] = 1 + max(map(measure, children[word]))
        return heights.get(word, 0)

    for head in children:
        measure(head)
    return heights


def _listed(words: Sequence[TreeWord]) -> list[str]:
    """The text comes last, so that one long word does not widen every line."""
    rows = [
        (str(row), "" if w.head is None else f"-> {w.head}", w.relation, w.tag, w.form)
        for row, w in enumerate(words)
    ]
    return aligned(rows, {0})
