"""Parts of speech and conjugation: grammar.cha, cforms.cha and ctypes.cha."""

from typing import NamedTuple

from kyusu.errors import DataError
from kyusu.lexicon.chasen.syntax import Expression, Items, as_atom, as_atoms, as_list, show

BOUNDARY = 0  # the POS id of the start and the end of a sentence
_BOUNDARY_NAMES = ((), ("文頭",), ("文末",), ("BOS",), ("EOS",), ("BOS/EOS",))
_MIN_LEVELS = 4  # as IPADIC's CSV rows have
MAX_LEVELS = 32
MAX_POS_IDS = 65_535


class Form(NamedTuple):
    name: str
    ending: str
    reading: str
    pronunciation: str


class Conjugation(NamedTuple):
    id: int
    name: str
    forms: list[Form]  # form id 1 comes first


class Grammar:
    """Each `add_` method takes one statement of its file."""

    def __init__(self) -> None:
        self.paths: list[tuple[str, ...]] = [()]  # by POS id
        self.conjugating: set[int] = set()
        self.conjugations: dict[str, Conjugation] = {}
        self.types_of: dict[int, list[Conjugation]] = {}
        self.base_form = "基本形"
        self.n_levels = _MIN_LEVELS
        self._ids: dict[Expression, int] = {}

    def add_pos(self, tree: Expression, parent: int = BOUNDARY) -> None:
        head, *children = as_list(tree, "(POS child...)", 1)
        name = as_atom(head, "the name of a POS")
        path, pos = (*self.paths[parent], name.removesuffix("%")), len(self.paths)
        if path in self._ids:
            raise DataError(f"the POS {show(path)} is defined twice")
        if len(path) > MAX_LEVELS or pos > MAX_POS_IDS:
            raise DataError(f"the limit is {MAX_POS_IDS:,} POS in {MAX_LEVELS} levels")
        self.paths.append(path)
        self._ids[path] = pos
        self.n_levels = max(self.n_levels, len(path))
        if name.endswith("%") or parent in self.conjugating:
            self.conjugating.add(pos)
        for child in children:
            self.add_pos(child, pos)

    def add_conjugation(self, statement: Items) -> None:
        head, listed = as_list(statement, "(type (form...))", 2, 2)
        name = as_atom(head, "a conjugation type")
        if name in ("基本形", "BASE_FORM") and isinstance(listed, str):
            self.base_form = listed
            return
        if name in self.conjugations:
            raise DataError(f"the conjugation type {name} is defined twice")
        forms = []
        for item in as_list(listed, "a list of forms"):
            form, *endings = as_atoms(item, "(form ending reading pronunciation)", 2, 4)
            endings += endings[-1:] * (3 - len(endings))
            forms.append(Form(form, *("" if ending == "*" else ending for ending in endings)))
        self.conjugations[name] = Conjugation(len(self.conjugations) + 1, name, forms)

    def add_types(self, statement: Items) -> None:
        path, names = as_list(statement, "((POS) (type...))", 2, 2)
        types = self.types_of.setdefault(self.pos_id(path), [])
        types += map(self.conjugation, as_atoms(names, "a list of conjugation types"))

    def pos_id(self, path: Expression) -> int:
        if path not in self._ids:
            raise DataError(f"the POS {show(path)} is not in grammar.cha")
        return self._ids[path]

    def conjugation(self, name: str) -> Conjugation:
        if name not in self.conjugations:
            raise DataError(f"the conjugation type {name} is not in cforms.cha")
        return self.conjugations[name]

    def matching(self, pattern: Expression) -> list[int]:
        """Return the POS that a path names and their descendants. A star is any, or none."""
        if pattern in _BOUNDARY_NAMES:
            return [BOUNDARY]
        levels = as_atoms(pattern, "a POS in parentheses")
        found = [
            pos
            for pos, path in enumerate(self.paths)
            if all(level == "*" or path[i : i + 1] == (level,) for i, level in enumerate(levels))
        ]
        return found or [self.pos_id(pattern)]


def form_id(conjugation: Conjugation, name: str) -> int:
    for number, form in enumerate(conjugation.forms, 1):
        if form.name == name:
            return number
    raise DataError(f"{conjugation.name} has no form {name} in cforms.cha")
