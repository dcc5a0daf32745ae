"""Compile ChaSen's template language, and define its built-in formats."""

import re
from collections.abc import Mapping

from kyusu.errors import OptionError
from kyusu.lexicon.chasen.layout import UNKNOWN_LABEL, Details
from kyusu.lexicon.settings import Settings
from kyusu.output.steps import Detail, EachEdge, Join, Pad, Ruby, Show, Step, Template, Value, When

FORMATS = {
    "chasen": "%m\t%y\t%M\t%U(%P-)\t%T \t%F \n",
    "chasen-e": "%m\t%U(%y)\t%M\t%P- %h %T* %t %F* %f\n",
    "chasen-c": "%m\t%y\t%M\t%h %t %f\n",
    "chasen-d": "morph(%pi,%ps,%pe,%pc,'%m','%U(%y)','%M',%U(%P'),NIL,%T0,%F0,'%I0',%c,"
    "[%ppc,],[%ppi,])",
    "chasen-v": "%pb%3pi %3ps %3pe %5pc %m\t%U(%y)\t%U(%a)\t%M\t%U(%P-) NIL %T0 %F0 %I0 %c "
    "%ppi, %ppc,\n",
}
MAX_WIDTH = 9999
MAX_NESTING = 16

_VALUES: dict[str, Value] = {
    "m": "surface",
    "c": "cost",
    "S": "sentence",
    "ps": "start",
    "pe": "end",
    "pc": "total",
    "pi": "node",
}
_BRACKETS = dict(zip("([{<", ")]}>", strict=True))
_ESCAPE = re.compile(
    r"%(?P<width>-?[0-9]*)(?:\.(?P<limit>[0-9]+))?"
    r"(?P<name>[yYaAi][01]?|r...|[TFIB].|P[1-9]?.|H[1-9]?|pp[ic].|p.|\?.|.?)",
    re.DOTALL,
)


def make_template(settings: Settings, name: str | None, parts: Mapping[str, str]) -> Template:
    """Return format `name`, or the chasenrc's if it is None, with `parts` in place of its own."""
    parts = {part: _unescape(text) for part, text in parts.items()}
    stored = str(settings.extras.get("output_format", "-f"))
    if name is None and re.fullmatch("-[fecdv]", stored):
        name = "chasen" if stored == "-f" else f"chasen{stored}"
    node = parts.get("node", FORMATS[name] if name else stored)
    eos = settings.extras.get("eos_string", "EOS\n") if node.endswith("\n") else "\n"
    known = _Compiler(settings, is_unknown=False)
    template = Template(
        _sentence_steps(parts.get("bos", str(settings.extras.get("bos_string", "")))),
        known.with_annotations(known.compile(node)),
        _Compiler(settings, is_unknown=True).compile(parts.get("unknown", node)),
        _sentence_steps(parts.get("eos", str(eos))),
        _sentence_steps(parts.get("eon", "")),
    )
    if "node" in parts or name not in ("chasen-d", "chasen-v"):
        return template
    if name == "chasen-v":
        bos, eos = [*template.bos, *template.node], [*template.node, *template.eos]
        return template._replace(bos=bos, eos=eos, with_ties=True)
    comma = When("first", [], [","])
    node_steps, unknown_steps = [comma, *template.node], [comma, *template.unknown]
    return Template(["["], node_steps, unknown_steps, ["].\n"], template.eon, with_ties=True)


def _unescape(text: str) -> str:
    return re.sub(r"\\(.)", lambda match: {"n": "\n", "t": "\t"}.get(match[1], match[1]), text)


def _sentence_steps(text: str) -> list[Step]:
    pieces = re.split("(%S)", text)
    return [Show("sentence") if piece == "%S" else piece for piece in pieces if piece]


def _optional(character: str) -> list[Step]:
    return [] if character == " " else [character]


def _detail(index: Details, otherwise: list[Step]) -> list[Step]:
    return [When("detail", [Detail(index)], otherwise, index)]


def _field(index: int | None, otherwise: list[Step]) -> list[Step]:
    if index is None:
        return otherwise
    return [When("field", [Join((index,))], otherwise, index) if otherwise else Join((index,))]


class _Compiler:
    """Compiles a template for either known or unknown words, so that no token is asked which."""

    def __init__(self, settings: Settings, is_unknown: bool) -> None:
        self.fields = settings.fields
        self.is_unknown = is_unknown
        self.label = str(settings.extras.get("unknown_label", UNKNOWN_LABEL))
        self.annotations = settings.extras.get("annotations", ())

    def with_annotations(self, steps: list[Step]) -> list[Step]:
        """An annotation that has a format of its own comes as a word with a mark."""
        for mark, (*_, template) in enumerate(self.annotations, Details.FIRST_ANNOTATION):
            if template is not None:
                steps = [When("detail", self.compile(template), steps, mark)]
        return steps

    def compile(self, template: str, depth: int = 0) -> list[Step]:
        if depth > MAX_NESTING:
            raise OptionError(f"the template nests deeper than the limit of {MAX_NESTING}")
        steps: list[Step] = []
        at = 0
        while escape := _ESCAPE.search(template, at):
            steps.append(template[at : escape.start()])
            name, at = escape["name"], escape.end()
            if name == "U" or name.startswith("?"):
                body, at = self._choice(name, template, at, depth)
            else:
                body = self._escape(name, template)
            steps += _padded(body, escape["width"], escape["limit"])
        return _merge_texts([*steps, template[at:]])

    def _choice(self, name: str, template: str, at: int, depth: int) -> tuple[list[Step], int]:
        first, end = _argument(template, at)
        then = self.compile(first, depth + 1)
        if name == "U":
            return [self.label] if self.is_unknown else then, end
        # A delimiter that is no bracket both closes the first text and opens the second.
        second, end = _argument(template, end - (template[at] not in _BRACKETS))
        otherwise = self.compile(second, depth + 1)
        if name == "?U":
            return then if self.is_unknown else otherwise, end
        if name == "?I":
            return [When("detail", then, otherwise, Details.INFO)], end
        indexes = {
            "?T": self.fields.conjugation_type,
            "?F": self.fields.conjugation_form,
            "?B": self.fields.pos[1],
        }
        if (index := indexes.get(name)) is None:
            raise OptionError(f"unknown escape %{name} in the template {template!r}")
        return [When("field", then, otherwise, index)], end

    def _escape(self, name: str, template: str) -> list[Step]:
        fields, letter, rest = self.fields, name[:1], name[1:]
        if name in _VALUES:
            return [Show(_VALUES[name])]
        if letter in ("y", "Y", "a", "A"):
            return self._sound(letter, keeps_alternatives=rest == "0")
        if letter == "H" or (letter in ("B", "P") and rest):
            return self._pos(letter, rest)
        if letter == "r" and rest:
            return [Ruby(fields.reading or 0, tuple(mark.strip(" ") for mark in rest))]
        if letter in ("T", "F") and rest:
            index = fields.conjugation_type if letter == "T" else fields.conjugation_form
            return _field(index, _optional(rest))
        if letter == "i" or (letter == "I" and rest):
            return _detail(Details.INFO, _optional(rest) if letter == "I" else [])
        if name[:3] in ("ppi", "ppc") and name[3:]:
            shown = Show("edge_node" if name[2] == "i" else "edge_connection")
            return [EachEdge([shown], name[3], best_only=True)]
        plain: dict[str, list[Step]] = {
            "M": _field(fields.lemma, []),
            "h": _detail(Details.POS_ID, [Show("pos_id")]),
            "t": _detail(Details.TYPE_ID, ["0"]),
            "f": _detail(Details.FORM_ID, ["0"]),
            "b": ["0"],
            "pb": [When("best", ["*"], [" "])],
            "%": ["%"],
        }
        if name not in plain:
            raise OptionError(f"unknown escape %{name} in the template {template!r}")
        return plain[name]

    def _sound(self, letter: str, keeps_alternatives: bool = False) -> list[Step]:
        is_reading, of_base = letter in "yY", letter.isupper()
        steps = _field(self.fields.reading if is_reading else self.fields.pronunciation, [])
        if of_base:
            steps = _detail(
                Details.BASE_READING if is_reading else Details.BASE_PRONUNCIATION, steps
            )
        if keeps_alternatives:
            steps = _detail(Details(Details.READINGS + "yaYA".index(letter)), steps)
        return steps

    def _pos(self, letter: str, rest: str) -> list[Step]:
        levels = self.fields.pos
        if letter == "P":
            shown = tuple(levels[: int(rest[:-1] or len(levels))])
            # A quote asks for Prolog's spelling: each level in quotes, with hyphens between.
            return ["'", Join(shown, "'-'"), "'"] if rest[-1] == "'" else [Join(shown, rest[-1])]
        if letter == "H":
            levels = levels[: int(rest or 1)]
        elif rest == "M" and self.is_unknown:
            return [self.label]
        has_default = letter == "B" and rest not in "BM"
        steps = _optional(rest) if has_default else _field(levels[0], [])
        for level in levels[1:]:
            steps = _field(level, steps)
        return steps


def _argument(template: str, at: int) -> tuple[str, int]:
    """Return the text that the delimiter at `at` opens, and the position after its end."""
    opening = template[at : at + 1]
    end = template.find(_BRACKETS.get(opening, opening), at + 1)
    if end < 0:
        raise OptionError(f"%U or %? is not closed in the template {template!r}")
    return template[at + 1 : end], end + 1


def _padded(body: list[Step], width: str, limit: str | None) -> list[Step]:
    if not width.strip("-") and not limit:
        return body
    if max(len(width.strip("-")), len(limit or "")) > len(str(MAX_WIDTH)):
        raise OptionError(f"a width in a template must not exceed {MAX_WIDTH}")
    return [Pad(body, int(width.rstrip("-") or 0), int(limit) if limit else None)]


def _merge_texts(steps: list[Step]) -> list[Step]:
    merged: list[Step] = []
    for step in steps:
        if isinstance(step, str) and merged and isinstance(merged[-1], str):
            merged[-1] += step
        elif step != "":
            merged.append(step)
    return merged
