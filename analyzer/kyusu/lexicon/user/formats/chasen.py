"""ChaSen's .dic files, read without a grammar. JUMAN's, which nest the POS, are read too."""

from collections.abc import Iterator

from kyusu.errors import DataError
from kyusu.lexicon.chasen._sexp import parse
from kyusu.lexicon.chasen.entries import ALTERNATIVES, KEYS
from kyusu.lexicon.chasen.syntax import Expression
from kyusu.lexicon.user.formats.cells import Reading
from kyusu.lexicon.user.listed import Lines, Listed, Numbered, in_base_form


def read(lines: Lines, reading: Reading) -> Numbered:
    pos = ""
    by_number = dict(lines)
    text = "\n".join(by_number.get(number + 1, "") for number in range(max(by_number, default=0)))
    try:
        statements = list(parse(text, ""))
    except DataError as error:
        raise reading.notes.error(error.line or 1, error.cause, text) from None
    for number, statement in statements:
        key = KEYS.get(statement[0]) if statement else None
        if key == "POS":
            pos = _pos(statement[1:])
        elif key != "DEF_POS_COST":
            words = list(_words_in(statement, pos))
            if not words:
                reading.skip(number, "an entry with a (見出し語 word)")
            yield from ((number, word) for word in words)


def _words_in(statement: Expression, pos: str, outer: tuple[str, ...] = ()) -> Iterator[Listed]:
    if isinstance(statement, str) or not statement:
        return
    if isinstance(statement[0], str):
        for inner in statement[1:]:
            yield from _words_in(inner, pos, (*outer, statement[0]))
        return
    fields = {KEYS.get(item[0]): item[1:] for item in statement if item and item[1:]}
    sound, pronunciation, base, conjugation_type, form = (
        _text(fields.get(key, ())) for key in ("READING", "PRON", "BASE", "CTYPE", "CFORM")
    )
    pos = _pos(fields.get("POS", outer)) or pos
    for headword in fields.get("LEX", ()):
        if surface := _text((headword,) if isinstance(headword, str) else headword):
            word = Listed(surface, pos, sound, base, pronunciation, conjugation_type)
            yield in_base_form(word, base) if form else word


def _text(items: Expression) -> str:
    """Return the first item if it is text, with the first of any {a/b} alternatives."""
    if isinstance(items, str) or not items or not isinstance(items[0], str):
        return ""
    return ALTERNATIVES.sub(r"\1", items[0])


def _pos(items: Expression) -> str:
    levels = items[0] if items and not isinstance(items[0], str) else items
    return "-".join(level for level in levels if isinstance(level, str))
