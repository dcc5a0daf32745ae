"""The rules of connect.cha, and the classes of words that they can tell apart."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kyusu.errors import DataError
from kyusu.lexicon.chasen.grammar import Conjugation, Grammar
from kyusu.lexicon.chasen.syntax import Expression, Items, as_atom, as_list, as_number, show
from kyusu.lexicon.dictionary import FORBIDDEN, MAX_CONTEXT_IDS

UNDEFINED = -1
MAX_COST = FORBIDDEN - 1
MAX_RULE_LENGTH = 16
_DEFAULT_COST = "10"


class Pattern(NamedTuple):
    pos: list[int]
    type: str  # a star for any, as in the next two
    form: str
    word: str


class Rule(NamedTuple):
    slots: tuple[Items, ...]
    cost: int  # weighted, or UNDEFINED


class Rules:
    """Call `add` for each statement, then `number_classes`."""

    def __init__(self, grammar: Grammar, weight: int) -> None:
        self.rules: list[Rule] = []
        self.n_classes = 1  # class 0 is the sentence boundary
        self._grammar = grammar
        self._weight = weight
        self._patterns: dict[Expression, Pattern] = {}
        self._members: dict[Items, NDArray[np.intp]] = {}
        # By POS, type and word, of which the last two may be empty: the class of the first form.
        self._first: dict[tuple[int, str, str], int] = {}
        # By POS: each class with its type, form and word.
        self._classes: dict[int, list[tuple[int, str, str, str]]] = {0: [(0, "", "", "")]}

    def add(self, statement: Items) -> None:
        listed, cost = (*as_list(statement, "((slot slot...) cost)", 1, 2), _DEFAULT_COST)[:2]
        slots = tuple(
            as_list(slot, "a list of patterns", 1)
            for slot in as_list(listed, f"2 to {MAX_RULE_LENGTH} slots", 2, MAX_RULE_LENGTH)
        )
        for slot in slots:
            for pattern in slot:
                if pattern not in self._patterns:
                    self._patterns[pattern] = self._read_pattern(pattern)
        most = MAX_COST // max(self._weight, 1)
        number = as_number(cost, "a connection cost", -MAX_COST, most)
        self.rules.append(Rule(slots, UNDEFINED if number < 0 else number * self._weight))

    def number_classes(self) -> None:
        for pos in range(1, len(self._grammar.paths)):
            if pos not in self._grammar.conjugating:
                self._add_classes(pos, None, "")
            for conjugation in self._grammar.types_of.get(pos, ()):
                self._add_classes(pos, conjugation, "")

    def first_class(self, pos: int, type_name: str = "", headword: str = "") -> int:
        """Return the class of a word. Those of its other forms follow."""
        first = self._first.get((pos, type_name, headword)) or self._first.get((pos, type_name, ""))
        if first is None:
            wanted = f"the type {type_name}" if type_name else "a word without a conjugation type"
            raise DataError(f"ctypes.cha does not allow {show(self._grammar.paths[pos])} {wanted}")
        return first

    def members(self, slot: Items) -> NDArray[np.intp]:
        """Return the classes that a slot matches."""
        if slot not in self._members:
            found = {
                number
                for pattern in map(self._patterns.__getitem__, slot)
                for pos in pattern.pos
                for number, type_name, form, word in self._classes.get(pos, ())
                if pattern.type in ("*", type_name)
                and pattern.form in ("*", form)
                and pattern.word in ("*", word)
            }
            self._members[slot] = np.array(sorted(found), np.intp)
        return self._members[slot]

    def _read_pattern(self, expression: Expression) -> Pattern:
        path, *rest = as_list(expression, "((POS) type form word)", 0, 4) or [()]
        names = [as_atom(item, "a type, a form or a word") for item in rest]
        pattern = Pattern(self._grammar.matching(path), *names, *"*" * (3 - len(names)))
        conjugation = None if pattern.type == "*" else self._grammar.conjugation(pattern.type)
        if pattern.word != "*":
            pos = self._grammar.pos_id(path)
            if conjugation is None and pos in self._grammar.conjugating:
                raise DataError(f"the word {pattern.word} needs its conjugation type")
            self._add_classes(pos, conjugation, pattern.word)
        return pattern

    def _add_classes(self, pos: int, conjugation: Conjugation | None, word: str) -> None:
        type_name = conjugation.name if conjugation else ""
        if (pos, type_name, word) in self._first:
            return
        self._first[pos, type_name, word] = self.n_classes
        for form in [form.name for form in conjugation.forms] if conjugation else [""]:
            self._classes.setdefault(pos, []).append((self.n_classes, type_name, form, word))
            self.n_classes += 1
        if self.n_classes > MAX_CONTEXT_IDS:
            raise DataError(f"the rules need more than the limit of {MAX_CONTEXT_IDS:,} classes")
