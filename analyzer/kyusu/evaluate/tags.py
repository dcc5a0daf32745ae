"""Tags of any layout, put in the gold corpus's so that they can be compared."""

from collections.abc import Sequence

from kyusu.corpus.columns import split_levels
from kyusu.corpus.layouts import is_upos
from kyusu.corpus.types import BLANK, Corpus, Word, tag_indexes
from kyusu.lexicon.layouts import PLAIN_LEVELS
from kyusu.lexicon.settings import Fields

Tag = tuple[str, ...]


def tag_name(tag: Tag) -> str:
    return "-".join(part for part in tag if part != BLANK) or BLANK


def feature(features: Sequence[str], index: int | None) -> str:
    return BLANK if index is None or index >= len(features) else features[index] or BLANK


def tags_of(words: Sequence[Word], corpus: Corpus, gold: Corpus) -> list[Tag]:
    """Return the tags of `words`, which are those of `corpus`."""
    fields, wanted = corpus.fields, gold.fields
    rows = {word.features for word in words}
    if fields == Fields(list(range(PLAIN_LEVELS))) and gold.format in ("mecab", "json"):
        # A dictionary of no known layout does not say where its POS ends.
        fields = Fields(list(range(max(len(wanted.pos), PLAIN_LEVELS))))
    tags = {row: convert(row, fields, wanted) for row in rows}
    if len(wanted.pos) == 1 < len(fields.pos):
        # The gold corpus may have the levels joined, as `-O simple` prints them.
        names = {feature(w.features, wanted.pos[0]) for s in gold.sentences for w in s.words}
        joined = {row: tag_name(tuple(feature(row, i) for i in fields.pos)) for row in rows}
        if any("-" in name for name in names & set(joined.values())):
            tags = {row: (joined[row], *tags[row][1:]) for row in rows}
    return [tags[word.features] for word in words]


def convert(features: Sequence[str], fields: Fields, gold: Fields) -> Tag:
    """Return the whole tag in `features`, with a part for each of `tag_indexes(gold)`."""
    levels = [feature(features, index) for index in fields.pos]
    if fields.upos is not None and gold.upos is None:
        # A model without universal tags writes its levels, joined, as XPOS.
        xpos = feature(features, fields.xpos)
        levels = levels[:1] if xpos == BLANK else xpos.split("-", max(len(gold.pos) - 1, 0))
    elif len(levels) == 1 < len(gold.pos) and gold.upos is None:
        levels = split_levels(levels[0], len(gold.pos))
    parts = dict(zip(gold.pos, levels, strict=False))
    if gold.xpos is not None and fields.xpos is not None:
        parts[gold.xpos] = feature(features, fields.xpos)  # A large set is no level of the POS.
    if gold.upos is not None and fields.upos is None:
        name = tag_name(tuple(levels))
        parts = {gold.upos if is_upos(name) or gold.xpos is None else gold.xpos: name}
    for ours, theirs in (
        (gold.conjugation_type, fields.conjugation_type),
        (gold.conjugation_form, fields.conjugation_form),
    ):
        if ours is not None:
            parts[ours] = feature(features, theirs)
    return tuple(parts.get(index, BLANK) for index in tag_indexes(gold))
