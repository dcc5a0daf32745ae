"""The measures of the CoNLL 2018 shared task that only CoNLL-U has, as `udeval` defines them."""

import functools
import itertools

from kyusu import data
from kyusu.corpus.types import Word
from kyusu.evaluate.alignment import UNPAIRED, Alignment, Side
from kyusu.evaluate.measures import Details, Measure


def span_measures(alignment: Alignment) -> dict[str, Measure]:
    """Return "tokens" and "sentences": one is right if both its ends are.

    Against another format than CoNLL-U there are only sentences, and those only if they differ.
    """
    is_conllu = alignment.gold.corpus.format == "conllu"
    if not is_conllu and len(alignment.gold.sentence_starts) == len(
        alignment.system.sentence_starts
    ):
        return {}
    gold, system = _spans(alignment.gold), _spans(alignment.system)
    return {
        level: Measure(len(gold[level] & system[level]), len(system[level]), len(gold[level]))
        for level in (gold if is_conllu else ["sentences"])
    }


def _spans(side: Side) -> dict[str, set[tuple[int, int]]]:
    """Offsets count in the text without white space."""
    offsets = [0, *itertools.accumulate(map(len, side.forms))]
    offset_of_word = dict(zip(side.token_starts, offsets, strict=True))
    ends = {"tokens": offsets, "sentences": [offset_of_word[i] for i in side.sentence_starts]}
    return {level: set(itertools.pairwise(dict.fromkeys(ends[level]))) for level in ends}


def judge_feats(details: Details) -> None:
    """Add "feats" and "alltags" to `details.right`, if the gold corpus has FEATS."""
    alignment, right = details.alignment, details.right
    if not any(word.feats for word in alignment.gold.words):
        return

    def is_right(word: Word, partner: int) -> bool:
        if partner == UNPAIRED:
            return False
        return _universal(word.feats) == _universal(alignment.system.words[partner].feats)

    right["feats"] = list(map(is_right, alignment.gold.words, alignment.partners))
    if "all" in right:
        right["alltags"] = list(map(bool.__and__, right["all"], right["feats"]))


@functools.lru_cache(4096)
def _universal(feats: str) -> list[str]:
    names = data.load("corpora")["universal_features"]
    return sorted(feature for feature in feats.split("|") if feature.partition("=")[0] in names)
