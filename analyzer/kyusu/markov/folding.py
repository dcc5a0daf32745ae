"""Choose the characters that a trained model looks up as others. See `Settings.folding`."""

import unicodedata
from collections import Counter

from kyusu import data
from kyusu.corpus.types import Corpus
from kyusu.lexicon.folding import space_folding

_HALF_WIDTH_KANA = range(ord("｡"), ord("ﾟ") + 1)
# A character that the corpus has too, if only in a few names, gives way to one this much commoner.
_VARIANT_LEAD = 20


def choose_folding(corpus: Corpus, fold_width: bool, fold_variants: bool) -> str:
    surfaces = [word.surface for sentence in corpus.sentences for word in sentence.words]
    pairs: dict[str, str] = {}
    if fold_width:
        pairs |= {chr(c): unicodedata.normalize("NFKC", chr(c)) for c in _HALF_WIDTH_KANA}
    if fold_variants:
        pairs |= _variants(Counter("".join(surfaces)))
    return space_folding(surfaces.__contains__) + "".join(map("".join, pairs.items()))


def _variants(counts: Counter[str]) -> dict[str, str]:
    """Map each ideograph to its commonest variant, where that is the one that the corpus uses."""
    groups = data.load("han_variants")["groups"].split()
    pairs = [(group[0], form) for group in groups for form in group[1:]]
    pairs += [pair[::-1] for pair in pairs]
    chosen = {
        given: wanted
        for given, wanted in sorted(pairs, key=lambda pair: counts[pair[1]])
        if counts[wanted] > _VARIANT_LEAD * counts[given]
    }
    return {given: wanted for given, wanted in chosen.items() if wanted not in chosen}
