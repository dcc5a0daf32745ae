"""The lattice as a picture, and the dependency tree if there is one."""

import html
import itertools
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from kyusu.explain.findings import Findings, Key, Route, key, tag_of
from kyusu.output._token import Token
from kyusu.output.terminal import printable, width_of
from kyusu.pipeline.chunks import Chunk

_MAX_LANES = 5
_WORDS_OF_A_SPAN = 2
_MAX_ROW_WIDTH = 1100
_MARGIN = 20
_GAP = 44  # between boxes, for an edge and its cost
_BOX_HEIGHT = 52
_LANE_HEIGHT = 66
_ARC_STEP = 26

_STYLE = """
text { font-family: sans-serif; text-anchor: middle; fill: #222; font-size: 11px }
.word { font-size: 16px } .note { text-anchor: start; font-size: 13px }
path { fill: none }
rect.box { fill: #f6f6f6; stroke: #aaa }
rect.best { fill: #d8e9fb; stroke: #1560b0; stroke-width: 2 }
rect.second { fill: #fdebd3; stroke: #c26a00 }
rect.revised { fill: #dcf3dc; stroke: #1b7d2c; stroke-width: 2 }
path.best { stroke: #1560b0; stroke-width: 3 }
path.second { stroke: #c26a00; stroke-width: 2; stroke-dasharray: 5 3 }
path.arc { stroke: #1560b0; stroke-width: 1.5 }
text.best { fill: #1560b0 } text.second { fill: #a05500 }
text.best, text.second { paint-order: stroke; stroke: #fff; stroke-width: 3px }
"""


@dataclass
class _Box:
    token: Token
    style: str
    lane: int = 0
    left: float = 0
    right: float = 0
    top: float = 0

    @property
    def width_needed(self) -> float:
        return _width_for(self.token.surface, tag_of(self.token))


class _Node(NamedTuple):
    """A word or a bunsetsu in the tree."""

    text: str
    note: str
    head: int | None  # an index
    label: str  # of the arc from its head


def draw(findings: Findings) -> str:
    boxes = _choose_boxes(findings)
    best, *others = findings.routes
    note = f"Blue: the best path, cost {best.cost}."
    note += f" Orange: the runner-up, cost {others[0].cost}." if others else ""
    note += " Green: the revision." if findings.is_revised else ""
    parts = [
        _text(_MARGIN, 24, note, "note"),
        _text(
            _MARGIN,
            44,
            f"A box has a word's cost, an edge a connection's. {len(boxes)} of "
            f"{len(findings.words)} candidate words are shown.",
            "note",
        ),
    ]
    bottom = _place(list(boxes.values()), best, 64)
    for route, style in reversed(list(zip(findings.routes, ("best", "second"), strict=False))):
        parts += _edges(route, best, boxes, style)
    parts += [_box(box) for box in boxes.values()]
    width = max([720, *(box.right + _GAP + _MARGIN for box in boxes.values())])
    if findings.answer and findings.answer[0].head is not None:
        nodes = [*map(_chunk_node, findings.chunks)] or [*map(_word_node, findings.answer)]
        tree, right, bottom = _tree(nodes, bottom)
        parts, width = [*parts, *tree], max(width, right)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{bottom:.0f}" '
        f'viewBox="0 0 {width:.0f} {bottom:.0f}">\n<title>{_escape(findings.text)}</title>\n'
        f'<style>{_STYLE}</style>\n<rect width="100%" height="100%" fill="#fff"/>\n'
        + "\n".join(parts)
        + "\n</svg>\n"
    )


def _choose_boxes(findings: Findings) -> dict[Key, _Box]:
    """Give lanes to the marked paths, and then to the likeliest other words while there is room."""
    best, *others = findings.routes
    groups = [
        ("best", best.tokens),
        ("revised", findings.answer),
        ("second", others[0].tokens if others else []),
        ("box", sorted(findings.words, key=lambda token: -(token.probability or 0))),
    ]
    boxes: dict[Key, _Box] = {}
    taken: set[tuple[int, int]] = set()
    n_of_span: Counter[tuple[int, int]] = Counter()
    for style, tokens in groups:
        for token in tokens:
            span = range(token.start, token.end)
            lane = next(i for i in itertools.count() if all((i, at) not in taken for at in span))
            is_crowded = lane >= _MAX_LANES or n_of_span[token.start, token.end] >= _WORDS_OF_A_SPAN
            if key(token) not in boxes and not (style == "box" and is_crowded):
                boxes[key(token)] = _Box(token, style, lane)
                taken.update((lane, at) for at in span)
                n_of_span[token.start, token.end] += 1
    return boxes


def _place(boxes: list[_Box], best: Route, top: float) -> float:
    """Set each box's position, in rows that break between words of the best path."""
    x: dict[int, float] = {}
    for offset in sorted({at for box in boxes for at in (box.token.start, box.token.end)}):
        needs = (x[b.token.start] + b.width_needed + _GAP for b in boxes if b.token.end == offset)
        x[offset] = max([*needs, *x.values(), 0])
    row_starts = [0.0]
    for token in best.tokens:
        if x[token.end] - row_starts[-1] > _MAX_ROW_WIDTH and x[token.start] > row_starts[-1]:
            row_starts.append(x[token.start])
    for start, end in itertools.pairwise([*row_starts, float("inf")]):
        row = [box for box in boxes if start <= x[box.token.start] < end]
        for box in row:
            box.left = _MARGIN + _GAP + x[box.token.start] - start
            box.right = _MARGIN + x[box.token.end] - start
            box.top = top + box.lane * _LANE_HEIGHT
        top += (max((box.lane for box in row), default=0) + 1) * _LANE_HEIGHT + 30
    return top


def _edges(route: Route, best: Route, boxes: dict[Key, _Box], style: str) -> Iterator[str]:
    def steps(tokens: list[Token]) -> list[tuple[Key | None, Key | None]]:
        return list(itertools.pairwise([None, *map(key, tokens), None])) if tokens else []

    shared = set(steps(best.tokens)) if route is not best else set()
    costs = [*(token.connection_cost for token in route.tokens), route.final_connection]
    for (before, after), cost in zip(steps(route.tokens), costs, strict=False):
        if (before, after) in shared:
            continue
        source, target = boxes.get(before) if before else None, boxes.get(after) if after else None
        if source and target and target.left < source.right:  # The path goes on in the next row.
            yield from _edge(source, None, "", style)
            source = None
        yield from _edge(source, target, str(cost), style)


def _edge(source: _Box | None, target: _Box | None, label: str, style: str) -> Iterator[str]:
    ends = [box for box in (source, target) if box]
    x1 = source.right if source else ends[0].left - _GAP
    x2 = target.left if target else ends[0].right + _GAP
    y1, y2 = ends[0].top + _BOX_HEIGHT / 2, ends[-1].top + _BOX_HEIGHT / 2
    middle = (x1 + x2) / 2
    curve = f"M{x1:.0f} {y1:.0f}C{middle:.0f} {y1:.0f} {middle:.0f} {y2:.0f} {x2:.0f} {y2:.0f}"
    yield f'<path class="{style}" d="{curve}"/>'
    yield _text(middle, (y1 + y2) / 2 + (-6 if y1 == y2 else 4), label, style)


def _box(box: _Box) -> str:
    token, middle = box.token, (box.left + box.right) / 2
    return (
        f"<g><title>{_escape(','.join(token.features))}</title>"
        f'<rect class="{box.style}" x="{box.left:.0f}" y="{box.top:.0f}" rx="5" '
        f'width="{box.right - box.left:.0f}" height="{_BOX_HEIGHT}"/>'
        + _text(middle, box.top + 19, token.surface, "word")
        + _text(middle, box.top + 34, tag_of(token))
        + _text(middle, box.top + 47, str(token.cost))
        + "</g>"
    )


def _word_node(token: Token) -> _Node:
    head = token.head - 1 if token.head else None
    return _Node(token.form, tag_of(token), head, token.relation or "")


def _chunk_node(chunk: Chunk) -> _Node:
    words = " | ".join(token.surface for token in chunk.tokens)
    return _Node(chunk.surface, words, chunk.head, f"{chunk.score:.1f}" if chunk.score else "")


def _tree(nodes: list[_Node], top: float) -> tuple[list[str], float, float]:
    """Draw the nodes in a row under labelled arcs; return the parts, right edge and bottom."""
    widths = [max(_width_for(node.text, node.note), 7 * len(node.label) + 24) for node in nodes]
    edges = list(itertools.accumulate(widths, initial=float(_MARGIN)))
    centres = [(left + right) / 2 for left, right in itertools.pairwise(edges)]
    heights = _arc_heights(nodes)
    highest = max(heights.values(), default=0) + 1
    base = top + highest * _ARC_STEP + 10
    parts = []
    for i, (node, x) in enumerate(zip(nodes, centres, strict=True)):
        y = base - heights.get(i, highest) * _ARC_STEP
        start, rise = x, f"M{x:.0f} {y:.0f}"
        if node.head is not None:
            start = centres[node.head] + (8 if node.head < i else -8)
            rise = f"M{start:.0f} {base:.0f}V{y:.0f}H{x:.0f}"
        parts += [
            f'<path class="arc" d="{rise}V{base:.0f}m-4 -7l4 7l4 -7"/>',
            _text((x + start) / 2, y - 4, node.label, "best"),
            _text(x, base + 20, node.text, "word"),
            _text(x, base + 36, node.note),
        ]
    return parts, edges[-1] + _MARGIN, base + 56


def _arc_heights(nodes: list[_Node]) -> dict[int, int]:
    """Return, by child, a height for its arc that clears the shorter ones."""
    arcs = [(i, node.head) for i, node in enumerate(nodes) if node.head is not None]
    heights = {}
    over = [0] * len(nodes)  # the highest arc over the gap after each node
    for child, head in sorted(arcs, key=lambda arc: abs(arc[0] - arc[1])):
        first, last = sorted((child, head))
        heights[child] = max(over[first:last]) + 1
        over[first:last] = [heights[child]] * (last - first)
    return heights


def _width_for(text: str, note: str) -> float:
    return max(9.5 * width_of(printable(text)), 6.3 * width_of(printable(note)), 40) + 12


def _text(x: float, y: float, text: str, style: str = "") -> str:
    return f'<text class="{style}" x="{x:.0f}" y="{y:.0f}">{_escape(text)}</text>'


def _escape(text: str) -> str:
    return html.escape(printable(text))
