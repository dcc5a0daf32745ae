"""Where the parts of a word stand in a corpus's features, which its words must show."""

import re
from collections.abc import Sequence

from kyusu import data
from kyusu.corpus.types import BLANK, Word
from kyusu.lexicon.layouts import Row, count_spellings, layouts, recognize
from kyusu.lexicon.settings import MAX_FIELDS, Fields

# MeCab prints no more than this for an unknown word of UniDic.
_SHORTEST_TAG = 6


def is_upos(tag: str) -> bool:
    return layouts()["universal"].allows("upos", tag)


def find_fields(words: Sequence[Word], names: Sequence[str] | None) -> Fields:
    """Return the layout of the words. `names` are those that their format allows; None is any."""
    rows = [(word.surface, word.features) for word in words]
    width = max((len(features) for _, features in rows), default=0)
    for name in names or ():
        if width in layouts()[name].widths:
            return layouts()[name].fields(width)
    if names is not None:
        return _fields_by_looks(rows, width)
    if known := recognize(rows, width, by_width=False):
        return known
    fields = _fields_by_looks(rows, width)
    if width >= _SHORTEST_TAG and fields.lemma is None:
        # The words are mostly unknown ones, whose rows are cut short.
        ipadic = layouts()["ipadic"]
        return (width >= ipadic.usual.start and recognize(rows, width)) or ipadic.fields(width)
    return fields


def _fields_by_looks(rows: Sequence[Row], width: int) -> Fields:
    """A column in kana is the reading, and one that often spells the word is the lemma.

    The POS is what stands before these, or else all the rest.
    """
    columns = range(min(width, MAX_FIELDS))
    if width < 2:
        return Fields(list(columns))
    # The tag of a punctuation mark may well spell it.
    rows = [row for row in rows if any(map(str.isalpha, row[0]))]
    spelled = count_spellings(rows)
    readings = [index for index in columns if _is_in_kana(rows, index)]
    reading = readings[0] if readings else None
    others = [index for index in columns if index not in readings]
    lemma = max(others, key=spelled.__getitem__, default=None)
    if lemma is not None and 4 * spelled[lemma] < max(len(rows), 1):
        lemma = None
    first = min((index for index in (lemma, reading) if index is not None), default=len(columns))
    pos = list(range(first)) or [index for index in others if index != lemma]
    return Fields(pos, lemma=lemma, reading=reading)


def _is_in_kana(rows: Sequence[Row], index: int) -> bool:
    """A lemma is in kana only where its word is, so words with other letters decide."""
    is_kana = re.compile(data.load("corpora")["kana"]).fullmatch
    filled = [
        (surface, features[index])
        for surface, features in rows
        if index < len(features) and features[index] != BLANK and not surface.isascii()
    ]
    telling = [row for row in filled if not is_kana(row[0])] or filled
    return 2 * sum(bool(is_kana(value)) for _, value in telling) > len(telling)
