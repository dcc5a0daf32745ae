"""What the statements of a chasenrc mean."""

from typing import Any

from kyusu.errors import DataError, warn
from kyusu.lexicon.chasen.chasenrc import Chasenrc
from kyusu.lexicon.chasen.grammar import Grammar
from kyusu.lexicon.chasen.layout import Details
from kyusu.lexicon.chasen.rules import MAX_COST
from kyusu.lexicon.chasen.syntax import Items, as_atom, as_atoms, as_list, as_number, for_each, show
from kyusu.lexicon.dictionary import FORBIDDEN
from kyusu.lexicon.settings import MAX_FIELDS

MAX_WORD_COST = 65_535
# A word's cost times two of these fits 31 bits, with room for a connection.
_MAX_POS_WEIGHT = 255
_MAX_WEIGHT = 100
_MAX_ANNOTATIONS = MAX_FIELDS - Details.FIRST_ANNOTATION
_DEFAULT_UNKNOWN_POS = ("名詞", "サ変接続")
_UNKNOWN = (("UNKNOWN",), ("未知語",), ("未定義語",))
_STRINGS = ("OUTPUT_FORMAT", "BOS_STRING", "EOS_STRING")
_REMEDIES = {
    "COST_WIDTH": "only `kyusu chasen` obeys it",
    "DELIMITER": "only `kyusu chasen` obeys it",
    "DADIC": "every .dic file in the folder is read, in order of name",
}


class Options:
    def __init__(self, rc: Chasenrc, grammar: Grammar) -> None:
        self.unknown_pos: list[int] = []
        self.unknown_cost = self.unknown_step = 0
        self.pos_weights = [0] * len(grammar.paths)
        self.word_weight = self.connection_weight = 1
        self.undefined_cost = 0  # weighted, or FORBIDDEN
        self.splits_compounds = False
        self.extras: dict[str, Any] = {}  # for `Settings.extras`
        self._grammar = grammar
        self._undefined = 0

        for_each(rc.statements, rc.path, self._set)
        for line, (key, *values) in rc.statements:
            if not _is_supported(show(key), tuple(values)):
                remedy = _REMEDIES.get(show(key), "it is not a known key")
                warn(f"{show(key)} is ignored: {remedy}", rc.path, line)
        if not self.unknown_pos:
            if _DEFAULT_UNKNOWN_POS not in grammar.paths:
                raise DataError("a chasenrc must give UNKNOWN_POS for this grammar", rc.folder)
            self.unknown_pos = [grammar.pos_id(_DEFAULT_UNKNOWN_POS)]
        for annotation in self.extras.get("annotations", ()):
            if annotation[3] is not None:
                annotation[2] = [self.unknown_pos[0], grammar.paths[self.unknown_pos[0]]]
        weighted = self._undefined * self.connection_weight
        if weighted > MAX_COST:
            raise DataError(f"DEF_CONN_COST times CONN_WEIGHT must not exceed {MAX_COST}", rc.path)
        self.undefined_cost = FORBIDDEN if self._undefined < 0 else weighted

    def _set(self, statement: Items) -> None:
        key, values = show(statement[0]), statement[1:]
        value = values[0] if len(values) == 1 else values
        if key == "UNKNOWN_POS":
            self.unknown_pos = [self._plain_pos(path) for path in values]
        elif key == "POS_COST":
            self._set_pos_costs(values)
        elif key == "MORPH_WEIGHT":
            self.word_weight = as_number(value, key, 0, _MAX_WEIGHT)
        elif key == "CONN_WEIGHT":
            self.connection_weight = as_number(value, key, 0, _MAX_WEIGHT)
        elif key == "DEF_CONN_COST":
            self._undefined = as_number(value, key, -1, MAX_COST)
        elif key == "COMPOSIT_POS":
            self._set_composition(values)
        elif key == "SPACE_POS":
            pos = self._grammar.pos_id(value)
            self.extras["space_pos"] = [pos, self._grammar.paths[pos]]
        elif key == "ANNOTATION":
            self.extras["annotations"] = list(map(self._annotation, values))
            if len(values) > _MAX_ANNOTATIONS:
                raise DataError(f"the limit is {_MAX_ANNOTATIONS} annotations")
        elif key == "OUTPUT_COMPOUND":
            self.splits_compounds = as_atom(value, "SEG or COMP") in ("SEG", "構成語")
        elif key in _STRINGS:
            self.extras[key.lower()] = as_atom(value, "one string in quotes")

    def _annotation(self, item: "str | Items") -> list[Any]:
        """Return the opening, the closing, the POS's id and path or None, and a format or None."""
        ends, *shown = as_list(item, "((opening closing) (POS))", 1, 2)
        opening, closing = [*as_atoms(ends, "(opening closing)", 1, 2), ""][:2]
        if not opening:
            raise DataError("an annotation needs a text that opens it")
        if not shown or isinstance(shown[0], str):
            return [opening, closing, None, shown[0] if shown else None]
        pos = self._grammar.pos_id(shown[0])
        return [opening, closing, [pos, self._grammar.paths[pos]], None]

    def _plain_pos(self, path: "str | Items") -> int:
        pos = self._grammar.pos_id(path)
        if pos in self._grammar.conjugating:
            raise DataError(f"unknown words cannot be {show(path)}, which conjugates")
        return pos

    def _set_pos_costs(self, pairs: Items) -> None:
        for pair in pairs:
            path, cost = as_list(pair, "((POS) cost)", 2, 2)
            if path in _UNKNOWN:
                base, step = (cost, "0") if isinstance(cost, str) else as_list(cost, "(n n)", 2, 2)
                self.unknown_cost = as_number(base, "the cost of unknown words", 0, 10**7)
                self.unknown_step = as_number(step, "the step of unknown words", 0, MAX_WORD_COST)
                continue
            weight = as_number(cost, "the weight of a POS", 0, _MAX_POS_WEIGHT)
            for pos in self._grammar.matching(path):
                if path != ("*",) or not self.pos_weights[pos]:
                    self.pos_weights[pos] = weight
        self.pos_weights = [weight or 1 for weight in self.pos_weights]

    def _set_composition(self, groups: Items) -> None:
        """Map the POS id of each member to the id and the path of the POS that they merge into."""
        merged = self.extras.setdefault("compound_pos", {})
        for group in groups:
            paths = as_list(group, "((POS) (POS)...)", 1)
            paths = (paths,) if isinstance(paths[0], str) else paths
            result = self._grammar.pos_id(paths[0])
            for member in paths[1:] or paths:
                for pos in self._grammar.matching(member):
                    merged[str(pos)] = [result, self._grammar.paths[result]]


def _is_supported(key: str, values: Items) -> bool:
    if key == "COST_WIDTH":
        return values == ("0",)
    if key == "DADIC":
        return len(values) == 1
    return key in _STRINGS or key in (
        *("GRAMMAR", "ENCODE", "UNKNOWN_POS", "POS_COST", "MORPH_WEIGHT", "CONN_WEIGHT"),
        *("DEF_CONN_COST", "COMPOSIT_POS", "SPACE_POS", "OUTPUT_COMPOUND", "ANNOTATION"),
    )
