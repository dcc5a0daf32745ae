"""Compile MeCab's template language, and define its built-in formats."""

import re
from collections.abc import Mapping

from kyusu.errors import OptionError
from kyusu.lexicon.settings import MAX_FIELDS
from kyusu.output.steps import EachEdge, Join, Show, Step, Template, Value, When

DEFAULT_PARTS = {"node": r"%m\t%H\n", "eos": r"EOS\n"}

_VALUES: dict[str, Value] = {
    "m": "surface",
    "H": "features",
    "S": "sentence",
    "L": "sentence_bytes",
    "s": "status",
    "h": "pos_id",
    "t": "category",
    "c": "cost",
    "P": "probability",
    "pS": "space",
    "ps": "start",
    "pe": "end",
    "pl": "length",
    "pL": "spaced_length",
    "pw": "cost",
    "pc": "total",
    "pn": "step_cost",
    "pC": "connection",
    "pi": "node",
    "pP": "probability",
    "pA": "forward",
    "pB": "backward",
    "phl": "left_id",
    "phr": "right_id",
}
_EDGE_VALUES: dict[str, Value] = {"i": "edge_node", "c": "edge_step_cost", "P": "edge_probability"}
_BACKSLASHES = dict(zip("abtnvfrs0\\", "\a\b\t\n\v\f\r \0\\", strict=True))
_PIECE = (
    r"(?P<text>[^%\\]+)|\\(?P<escaped>.?)"
    r"|%(?:f|F(?P<separator>\\.|.))\[(?P<indexes>[0-9,]*)\]"
    r"|%pp(?P<edge>[icP])(?P<edge_separator>\\.|.)"
    r"|%(?P<name>ph.|p.|.?)"
)


def compile_parts(parts: Mapping[str, str]) -> Template:
    """Compile the templates "bos", "node", "unknown", "eos" and "eon"; any may be missing."""
    parts = {"unknown": parts.get("node", ""), **parts}
    names = ("bos", "node", "unknown", "eos", "eon")
    bos, node, unknown, eos, eon = (compile_template(parts.get(name, "")) for name in names)
    return Template(bos, node, unknown, eos, eon)


def compile_template(template: str) -> list[Step]:
    steps: list[Step] = []
    for piece in re.finditer(_PIECE, template, re.DOTALL):
        name = piece["name"]
        if piece["text"] or piece["escaped"] is not None:
            _add_text(steps, _unescape(piece[0], template))
        elif piece["indexes"] is not None:
            separator = _unescape(piece["separator"] or "\t", template)
            steps.append(Join(_indexes(piece["indexes"], template), separator))
        elif piece["edge"]:
            separator = _unescape(piece["edge_separator"], template)
            steps.append(EachEdge([Show(_EDGE_VALUES[piece["edge"]])], separator))
        elif name in _VALUES:
            steps.append(Show(_VALUES[name]))
        elif name == "M":
            steps += [Show("space"), Show("surface")]
        elif name == "pb":
            steps.append(When("best", ["*"], [" "]))
        elif name == "%":
            _add_text(steps, "%")
        else:
            raise OptionError(f"unknown escape {piece[0]} in the template '{template}'")
    return steps


def _add_text(steps: list[Step], text: str) -> None:
    if steps and isinstance(steps[-1], str):
        steps[-1] += text
    else:
        steps.append(text)


def _unescape(text: str, template: str) -> str:
    if not text.startswith("\\"):
        return text
    if text[1:] not in _BACKSLASHES:
        raise OptionError(f"unknown escape {text} in the template '{template}'")
    return _BACKSLASHES[text[1:]]


def _indexes(listed: str, template: str) -> tuple[int, ...]:
    items = listed.split(",")
    if not all(0 < len(item) < 4 and int(item) < MAX_FIELDS for item in items):
        raise OptionError(f"[{listed}] in '{template}' must list numbers below {MAX_FIELDS}")
    return tuple(map(int, items))


def dump_template(has_marginals: bool = True, has_edges: bool = True) -> Template:
    """MeCab prints zeros for what it has not computed."""

    def real(value: Value) -> list[Step]:
        return [Show(value) if has_marginals else "0.000000"]

    line = compile_template(r"%pi\s")
    line.append(When("boundary", [When("start", ["BOS"], ["EOS"])], [Show("surface")]))
    line += compile_template(r" %H %ps %pe %phr %phl %h %t %s ")
    line += [Show("best"), " ", *real("forward"), " ", *real("backward"), " "]
    # MeCab gives the start of the sentence no probability.
    bos = [*line, "0.000000 0\n"]
    line += [*real("probability"), " ", Show("total")]
    edge: list[Step] = [" ", Show("edge_node"), ":", Show("edge_step_cost"), ":"]
    line += [EachEdge([*edge, *real("edge_probability")])] * has_edges
    line.append("\n")
    return Template(bos, line, line, line, [])


def em_template() -> Template:
    surface = When("boundary", [When("start", ["BOS"], ["EOS"])], [Show("surface")])
    edge: list[Step] = ["B\t", Show("edge_features"), "\t", Show("features"), "\t"]
    lines: list[Step] = [
        When("likely", ["U\t", surface, *compile_template(r"\t%H\t%P\n")], []),
        EachEdge([When("edge_likely", [*edge, Show("edge_probability"), "\n"], [])]),
    ]
    return Template([], lines, lines, [*lines, "EOS\n"], [])
