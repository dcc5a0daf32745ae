"""The steps that MeCab's and ChaSen's templates both compile to."""

import itertools
from typing import Literal, NamedTuple

# A token's value, by the name that `_template.pyx` knows it by.
Value = Literal[
    "surface",
    "space",  # the white space before it
    "features",
    "sentence",
    "sentence_bytes",
    "status",
    "pos_id",
    "category",
    "left_id",
    "right_id",
    "start",  # in bytes, as are the next three
    "end",
    "length",
    "spaced_length",
    "cost",
    "connection",
    "step_cost",  # connection plus word
    "total",
    "best",
    "node",
    "probability",
    "forward",
    "backward",
    # Inside `EachEdge` only.
    "edge_node",
    "edge_features",
    "edge_connection",
    "edge_step_cost",
    "edge_probability",
]
# "field" and "detail" ask whether the one at `When.index` has a value.
# "first" holds for the first word printed.
Test = Literal[
    "unknown",
    "boundary",
    "start",
    "first",
    "best",
    "field",
    "detail",
    "likely",
    "edge_likely",
]


class Show(NamedTuple):
    value: Value


class Join(NamedTuple):
    """Features by index. One that starts with a star is left out, and so is the next separator."""

    indexes: tuple[int, ...]
    separator: str = "\t"


class Detail(NamedTuple):
    index: int  # type: ignore[assignment]


class Ruby(NamedTuple):
    """The surface, with marks and the feature at `index` around the part where the two differ."""

    index: int  # type: ignore[assignment]
    marks: tuple[str, ...]  # before, between and after


class When(NamedTuple):
    test: Test
    then: "list[Step]"
    otherwise: "list[Step]"
    index: int = 0  # type: ignore[assignment]


class Pad(NamedTuple):
    """Cut to `max_bytes` and fill with spaces to `width` bytes; on the right if it is negative."""

    body: "list[Step]"
    width: int
    max_bytes: int | None = None


class EachEdge(NamedTuple):
    """The body for each edge into the token; with `best_only`, for those that tie for cheapest."""

    body: "list[Step]"
    separator: str = ""
    best_only: bool = False


class Piece(NamedTuple):
    """Steps that print the same for every token of one entry, and so run once for it."""

    body: "list[Step]"


Step = str | Show | Join | Detail | Ruby | When | Pad | EachEdge | Piece


class Template(NamedTuple):
    bos: list[Step]
    node: list[Step]
    unknown: list[Step]
    eos: list[Step]
    eon: list[Step]  # after an n-best list
    # Whether the words of every path that ties for best are printed, in the lattice's order.
    with_ties: bool = False
    # How much dearer than the cheapest an edge may be and still tie; below 0, none does.
    cost_width: int = 0


def with_pieces(steps: list[Step]) -> list[Step]:
    """Make a `Piece` of each run of steps that reads fields, and nothing but the entry."""
    grouped: list[Step] = []
    for is_fixed, group in itertools.groupby(steps, _is_fixed):
        run = list(group)
        reads_fields = not all(isinstance(step, str | Show) for step in run)
        grouped += [Piece(run)] if is_fixed and reads_fields else run
    return grouped


def _is_fixed(step: Step) -> bool:
    if isinstance(step, Show):
        return step.value in ("features", "pos_id", "left_id", "right_id")
    if isinstance(step, When):
        return step.test in ("field", "detail") and all(map(_is_fixed, step.then + step.otherwise))
    if isinstance(step, Pad):
        return all(map(_is_fixed, step.body))
    return isinstance(step, str | Join | Detail)
