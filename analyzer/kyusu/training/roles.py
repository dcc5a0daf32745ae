"""Learn which parts of speech are content words, function words and punctuation."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from kyusu import data
from kyusu.corpus.chunks import MarkedChunk, with_ends
from kyusu.corpus.types import BLANK, Word
from kyusu.lexicon.settings import Fields
from kyusu.lexicon.words import join_row

Chunked = tuple[list[Word], tuple[MarkedChunk, ...]]
Pos = tuple[str, ...]

# A function word starts a bunsetsu at most this often.
_SELDOM = 0.1
# And a bound word this often, even with one more: a rare part of speech is never bound.
_NEVER = 0.002
_BMP = 0x10000


def learn_roles(sentences: list[Chunked], fields: Fields) -> dict[str, Any]:
    """Return what `Words` reads from the model's section "bunsetsu"."""
    # Corpora that do not mark content words have 0/0 throughout.
    is_marked = any(chunk.content for _, chunks in sentences for chunk in chunks)
    counts: dict[Pos, Counter[str]] = defaultdict(Counter)
    for (features, surface, is_first, is_trailing), n in Counter(_places(sentences)).items():
        counts[tuple(features[index] for index in fields.pos)].update(
            all=n,
            first=n * is_first,
            trailing=n * is_trailing,
            symbols=n * (not any(map(str.isalnum, surface))),
        )
    relations = data.load("bunsetsu")["relations"]
    kinds = []
    for pos, count in sorted(counts.items(), key=lambda item: (-item[1]["all"], item[0])):
        role = _role(count, is_marked)
        named = (relations["by_pos"].get(level) for level in pos if role == "function")
        relation = next(filter(None, named), relations["by_role"][role])
        is_bound = count["first"] + 1 <= _NEVER * count["all"]
        kinds.append([_row_of(pos, fields), role, is_bound, relation])
    return {
        "kinds": kinds,
        "other_relation": relations["by_role"]["content"],
        "sense_mark": data.load("bunsetsu")["sense_mark"],
        "opening": _characters("Ps", "Pi"),
        "closing": _characters("Pe", "Pf"),
    }


def _places(sentences: Iterable[Chunked]) -> Iterator[tuple[Pos, str, bool, bool]]:
    """Yield each word, whether it starts its chunk, and whether it follows the content word."""
    for words, chunks in sentences:
        for chunk, end in with_ends(chunks, len(words)):
            for place, word in enumerate(words[chunk.first : end]):
                is_trailing = chunk.content is not None and place > chunk.content
                yield word.features, word.surface, place == 0, is_trailing


def _role(count: Counter[str], is_marked: bool) -> str:
    if 2 * count["symbols"] > count["all"]:
        return "punctuation"
    if is_marked:
        return "function" if 2 * count["trailing"] > count["all"] else "content"
    return "function" if count["first"] <= _SELDOM * count["all"] else "content"


def _row_of(pos: Pos, fields: Fields) -> str:
    levels = dict(zip(fields.pos, pos, strict=True))
    return join_row(levels.get(index, BLANK) for index in range(max(levels, default=0) + 1))


def _characters(*categories: str) -> str:
    """Unicode 3.2 is the one version that every Python has, so all give the same model."""
    category_of = unicodedata.ucd_3_2_0.category
    return "".join(c for c in map(chr, range(_BMP)) if category_of(c) in categories)
