"""The entries of .dic files, with each conjugating one expanded into its forms."""

import contextlib
import json
import re
from typing import NamedTuple

from kyusu.errors import DataError
from kyusu.lexicon.chasen.grammar import Conjugation, Form, Grammar, form_id
from kyusu.lexicon.chasen.layout import Details, pos_row
from kyusu.lexicon.chasen.options import MAX_WORD_COST, Options
from kyusu.lexicon.chasen.rules import Rules
from kyusu.lexicon.chasen.syntax import Expression, Items, as_atom, as_list, as_number, show
from kyusu.lexicon.words import Words, join_row, quote_value

_JAPANESE = {
    "品詞": "POS",
    "見出し語": "LEX",
    "読み": "READING",
    "発音": "PRON",
    "原形": "BASE",
    "活用型": "CTYPE",
    "活用形": "CFORM",
    "付加情報": "INFO",
    "意味情報": "INFO",
    "複合語": "COMPOUND",
    "デフォルト品詞コスト": "DEF_POS_COST",
}
KEYS: dict[Expression, str] = {name: key for word, key in _JAPANESE.items() for name in (word, key)}
_LISTS = ("LEX", "COMPOUND", "POS")
ALTERNATIVES = re.compile(r"\{([^{}/]*)/[^{}]*\}")
_NO_DETAILS = [""] * len(Details)
# Few rows need quotes, and one search tells faster than a look at each field.
_needs_quotes = re.compile(r'[,"* \t]').search


class _Entry(NamedTuple):
    pos: int
    texts: dict[str, str]
    headwords: Items
    parts: Items


class _Word(NamedTuple):
    surface: str
    features: str
    details: list[str]
    word_class: int
    form: str


class EntryReader:
    """Collects `words`. Call `begin_file`, and then `add` for each of its statements."""

    def __init__(self, grammar: Grammar, rules: Rules, options: Options) -> None:
        self.words = Words()
        self.has_parts = False
        self._grammar = grammar
        self._rules = rules
        self._options = options
        self._pos_rows = [pos_row(path, grammar.n_levels) for path in grammar.paths]
        self.begin_file()

    def begin_file(self) -> None:
        self._pos: int | None = None
        self._default_cost = MAX_WORD_COST

    def add(self, statement: Items) -> None:
        if statement and isinstance(statement[0], str):
            key = KEYS.get(statement[0])
            if key == "POS" and len(statement) == 2:
                self._pos = self._grammar.pos_id(statement[1])
            elif key == "DEF_POS_COST" and len(statement) == 2:
                self._default_cost = as_number(statement[1], "a cost", 0, MAX_WORD_COST)
            else:
                raise DataError(f"expected (品詞 (POS)) or an entry, not {show(statement)}")
            return
        entry = self._read_entry(statement, self._pos)
        weight = self._options.pos_weights[entry.pos] * self._options.word_weight
        for item in entry.headwords:
            headword, cost = self._read_headword(item)
            for word in self._inflect(entry, headword):
                if not word.surface:
                    continue
                if entry.parts:
                    # Unless the chasenrc asks for parts, a word whose parts are wrong stays whole.
                    is_needed = self._options.splits_compounds
                    with contextlib.suppress(*[] if is_needed else [DataError]):
                        self._attach_parts(word, entry)
                word_class = word.word_class
                self.words.add(
                    word.surface, word.features, word_class, word_class, cost * weight, entry.pos
                )
                self.words.details.append(_details_row(word.details))

    def _read_entry(self, expression: Expression, pos: int | None) -> _Entry:
        texts: dict[str, str] = {}
        lists: dict[str, Items] = {}
        for item in as_list(expression, "an entry"):
            key = KEYS.get(item[0]) if isinstance(item, tuple) and len(item) > 1 else None
            if key is None or isinstance(item, str):
                raise DataError(f"expected a field such as (読み ...), not {show(item)}")
            if key in _LISTS:
                lists[key] = item[1:]
            else:
                texts[key] = item[1] if isinstance(item[1], str) else show(item[1])
        if "POS" in lists:
            pos = self._grammar.pos_id(lists["POS"][0])
        if pos is None:
            raise DataError("this entry has no (品詞 (POS)) before it")
        if "LEX" not in lists:
            raise DataError("this entry has no (見出し語 (word cost))")
        return _Entry(pos, texts, lists["LEX"], lists.get("COMPOUND", ()))

    def _read_headword(self, item: Expression) -> tuple[str, int]:
        word, *cost = (item,) if isinstance(item, str) else as_list(item, "(word cost)", 1, 2)
        if not word:
            raise DataError("a headword cannot be empty")
        number = as_number(cost[0], "a cost", 0, MAX_WORD_COST) if cost else self._default_cost
        return as_atom(word, "a headword"), number

    def _inflect(self, entry: _Entry, headword: str) -> list[_Word]:
        texts = entry.texts
        spelled = Form("", headword, texts.get("READING", ""), texts.get("PRON", ""))
        base = texts.get("BASE", headword)
        if entry.pos not in self._grammar.conjugating:
            word_class = self._rules.first_class(entry.pos, "", headword)
            return [self._word(entry, spelled, base, spelled, word_class)]
        if "CTYPE" not in texts:
            raise DataError(f"{headword} conjugates, so it needs (活用型 type)")
        conjugation = self._grammar.conjugation(texts["CTYPE"])
        first = self._rules.first_class(entry.pos, conjugation.name, headword)
        if "CFORM" in texts:
            if "BASE" not in texts:
                raise DataError(f"{headword} has a 活用形, so it needs (原形 base)")
            forms = [(form_id(conjugation, texts["CFORM"]), spelled._replace(name=texts["CFORM"]))]
        else:
            endings = conjugation.forms[form_id(conjugation, self._grammar.base_form) - 1]
            stem, reading, sound = map(_stem, spelled[1:], endings[1:])
            forms = [
                (
                    number,
                    Form(
                        form.name,
                        stem + form.ending,
                        spelled.reading and reading + form.reading,
                        spelled.pronunciation and sound + form.pronunciation,
                    ),
                )
                for number, form in enumerate(conjugation.forms, 1)
            ]
        return [
            self._word(entry, form, base, spelled, first + number - 1, conjugation, number)
            for number, form in forms
        ]

    def _word(
        self,
        entry: _Entry,
        form: Form,
        base: str,
        base_form: Form,
        word_class: int,
        conjugation: Conjugation | None = None,
        form_number: int = 0,
    ) -> _Word:
        """Make one word. Here a `Form` holds whole spellings, not endings."""
        sounds: tuple[str, ...] = (*form[2:], *base_form[2:])
        details = _NO_DETAILS.copy()
        if "{" in form.reading or "{" in form.pronunciation:
            details[Details.READINGS : Details.INFO] = sounds
            sounds = tuple(ALTERNATIVES.sub(r"\1", sound) for sound in sounds)
        if conjugation:
            details[: Details.READINGS] = str(conjugation.id), str(form_number), *sounds[2:]
        if "INFO" in entry.texts:
            details[Details.INFO] = entry.texts["INFO"]
        values = (conjugation.name if conjugation else "", form.name, base, *sounds[:2])
        if _needs_quotes("".join(values)):
            row = ",".join(map(quote_value, values))
        else:
            row = ",".join([value or "*" for value in values])
        features = f"{self._pos_rows[entry.pos]},{row}"
        return _Word(form.ending, features, details, word_class, form.name)

    def _attach_parts(self, whole: _Word, entry: _Entry) -> None:
        """Record a compound's parts. The last one conjugates with the whole."""
        parts = []
        for number, expression in enumerate(entry.parts, 1):
            part = self._read_entry(expression, entry.pos)
            words = self._inflect(part, self._read_headword(part.headwords[0])[0])
            wanted = whole.form if number == len(entry.parts) else self._grammar.base_form
            word = next((word for word in words if word.form == wanted), words[0])
            word.details[Details.POS_ID] = str(part.pos)
            parts.append([word.surface, word.features, _details_row(word.details)])
        if "".join(part[0] for part in parts) != whole.surface:
            raise DataError(f"the parts of the compound {whole.surface} do not spell it")
        whole.details[Details.PARTS] = json.dumps(parts, ensure_ascii=False)
        self.has_parts = True


def _details_row(details: list[str]) -> str:
    row = join_row(details) if _needs_quotes("".join(details)) else ",".join(details)
    return row.rstrip(",")


def _stem(spelling: str, ending: str) -> str:
    if spelling and not spelling.endswith(ending):
        raise DataError(f"{spelling} does not end in {ending}, as its conjugation type requires")
    return spelling.removesuffix(ending)
