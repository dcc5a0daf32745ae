"""The explanation for a terminal."""

import itertools
from collections.abc import Iterator

from kyusu.explain.findings import Findings, Route, key, keys, tag_of
from kyusu.explain.losers import Losers
from kyusu.output._token import Token
from kyusu.output.terminal import aligned, printable
from kyusu.output.tree import draw_chunks

_HEADINGS = ["word", "tag", "conn", "cost", "total"]
_NUMBERS = {3, 4, 5, 9, 10, 11}  # the columns that hold them
_MAX_LOSERS_DRAWN = 3
_BLANK = [""] * len(_HEADINGS)


def explain_lines(findings: Findings, losers: Losers | None = None) -> Iterator[str]:
    best, *others = findings.routes
    if not others:
        yield f"Best path: cost {best.cost}. There is no other."
        yield from aligned([["", *_HEADINGS], *(["", *row] for row in _rows(best))], _NUMBERS)
    for rank, other in enumerate(others, 2):
        name = "Runner-up" if rank == 2 else f"Path {rank}"
        yield from _compare(best, other, name, findings.ties)
        yield ""
    if losers is not None:
        yield from _lost(findings, losers)
    if findings.is_revised:
        yield "Revised after the search:"
        for before, after in _stretches(best.tokens, findings.answer):
            if list(map(key, before)) != list(map(key, after)):
                yield f"  {_spell(before)}  ->  {_spell(after)}"
        yield ""
    if chunks := findings.chunks:
        yield "Dependency tree of bunsetsu:"
        lines = draw_chunks([chunk.surface for chunk in chunks], [chunk.head for chunk in chunks])
        yield from (f"  {line}" for line in lines)
    elif findings.answer and findings.answer[0].head is not None:
        yield "Dependency tree:"
        yield from _tree(findings.answer)


def _lost(findings: Findings, losers: Losers) -> Iterator[str]:
    best, shown = findings.routes[0], [keys(route.tokens) for route in findings.routes]
    for rank, (word, route) in enumerate(losers.routes):
        surface, gap = printable(word.surface), route.cost - best.cost
        yield f"The user word {surface} lost by {gap}: it wins at a cost below {word.cost - gap}."
        if rank < _MAX_LOSERS_DRAWN and keys(route.tokens) not in shown:
            yield from _compare(best, route, f"With {surface}", findings.ties)
            yield ""
    for surface in losers.absent:
        yield (
            f"The user word {printable(surface)} is no candidate here: "
            "it would cut a run of letters or digits, or no word can end before it."
        )
    if losers.absent or len(losers.routes) > _MAX_LOSERS_DRAWN:
        yield ""


def _compare(best: Route, other: Route, name: str, ties: str) -> Iterator[str]:
    gap = other.cost - best.cost
    yield f"Best path (left): cost {best.cost}. {name} (right): cost {other.cost}, {gap:+}."
    yield ""
    table = [["", *_HEADINGS, "|", *_HEADINGS]]
    lefts, rights = iter(_rows(best)), iter(_rows(other))
    for left, right in _stretches(best.tokens, other.tokens):
        mark = "*" * (list(map(key, left)) != list(map(key, right)))
        shown = [[next(lefts) for _ in left], [next(rights) for _ in right]]
        for a, b in itertools.zip_longest(*shown, fillvalue=_BLANK):
            table.append([mark, *a, "|", *b])
    table.append(["", *next(lefts), "|", *next(rights)])
    yield from aligned(table, _NUMBERS)
    yield ""
    for left, right in _stretches(best.tokens, other.tokens):
        if list(map(key, left)) != list(map(key, right)) and _spell(left) == _spell(right):
            yield f"* {_features(left)}  against  {_features(right)}"
    words = sum(t.cost for t in other.tokens) - sum(t.cost for t in best.tokens)
    yield f"Where they differ (*), its words cost {words:+} and its connections {gap - words:+}."
    if gap == 0:
        yield f"On a tie, a word keeps its {ties} predecessor, then the first in the dictionary."


def _rows(route: Route) -> list[list[str]]:
    rows = [
        [t.form, tag_of(t), *map(str, (t.connection_cost, t.cost, t.total_cost))]
        for t in route.tokens
    ]
    return [*rows, ["EOS", "", str(route.final_connection), "", str(route.cost)]]


def _stretches(a: list[Token], b: list[Token]) -> Iterator[tuple[list[Token], list[Token]]]:
    """Cut two paths wherever both end a word."""
    start = 0
    for end in sorted({t.end for t in a} & {t.end for t in b} | {t.end for t in a[-1:] + b[-1:]}):
        yield [t for t in a if start < t.end <= end], [t for t in b if start < t.end <= end]
        start = end


def _spell(tokens: list[Token]) -> str:
    return printable(" ".join(f"{token.form}/{tag_of(token)}" for token in tokens))


def _features(tokens: list[Token]) -> str:
    return printable(" ".join(",".join(token.features) for token in tokens))


def _tree(tokens: list[Token]) -> Iterator[str]:
    children: dict[int | None, list[int]] = {}
    for number, token in enumerate(tokens, 1):
        children.setdefault(token.head, []).append(number)
    stack = [(number, "  ", "  ") for number in children[0]]
    while stack:
        number, branch, indent = stack.pop()
        token = tokens[number - 1]
        yield printable(f"{branch}{token.form}  {token.relation}  {tag_of(token)}")
        for rank, child in enumerate(reversed(children.get(number, []))):
            stack.append(
                (child, indent + ("├─ " if rank else "└─ "), indent + ("│  " if rank else "   "))
            )
