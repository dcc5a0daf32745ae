"""Tags of any layout, put in the gold corpus's so that they can be compared."""

from collections.abc import Sequence

from kyusu.corpus.layouts import UPOS_TAGS
from kyusu.corpus.types import BLANK, Word, tag_indexes
from kyusu.lexicon.settings import Fields

Tag = tuple[str, ...]


def tag_name(tag: Tag) -> str:
    return "-".join(part for part in tag if part != BLANK) or BLANK


def feature(features: Sequence[str], index: int | None) -> str:
    return BLANK if index is None or index >= len(features) else features[index] or BLANK


def tags_of(words: Sequence[Word], fields: Fields, gold: Fields) -> list[Tag]:
    tags = {row: convert(row, fields, gold) for row in {word.features for word in words}}
    return [tags[word.features] for word in words]


def convert(features: Sequence[str], fields: Fields, gold: Fields) -> Tag:
    """Return the whole tag in `features`, with a part for each of `tag_indexes(gold)`."""
    levels = [feature(features, index) for index in fields.pos]
    if fields.upos is not None and gold.upos is None:
        # A model without universal tags writes its levels, joined, as XPOS.
        xpos = feature(features, fields.xpos)
        levels = levels[:1] if xpos == BLANK else xpos.split("-", max(len(gold.pos) - 1, 0))
    parts = dict(zip(gold.pos, levels, strict=False))
    if gold.upos is not None and fields.upos is None:
        name = tag_name(tuple(levels))
        parts = {gold.upos if name in UPOS_TAGS or gold.xpos is None else gold.xpos: name}
    for ours, theirs in (
        (gold.conjugation_type, fields.conjugation_type),
        (gold.conjugation_form, fields.conjugation_form),
    ):
        if ours is not None:
            parts[ours] = feature(features, theirs)
    return tuple(parts.get(index, BLANK) for index in tag_indexes(gold))
