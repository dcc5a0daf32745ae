"""Score dependency trees.

UAS and LAS follow the CoNLL 2018 shared task; the other measures Yamada and Matsumoto,
"Statistical Dependency Analysis with Support Vector Machines" (2003).
"""

import itertools
import unicodedata

from kyusu.corpus.types import BLANK, Word
from kyusu.evaluate.alignment import UNPAIRED, Alignment, Side
from kyusu.evaluate.measures import Ratio
from kyusu.evaluate.tags import feature


def attachments(alignment: Alignment) -> dict[str, list[bool]]:
    """Return "uas" and "las" for each gold word, or nothing unless both sides have heads."""
    gold, system, partners = alignment.gold, alignment.system, alignment.partners
    if any(all(word.head is None for word in side.words) for side in (system, gold)):
        return {}
    system_heads = system.heads()
    unlabelled = [
        partner != UNPAIRED and head is not None and partners[head] == system_heads[partner]
        for partner, head in zip(partners, gold.heads(), strict=True)
    ]
    labelled = [
        is_right and _main_relation(word) == _main_relation(system.words[partner])
        for is_right, word, partner in zip(unlabelled, gold.words, partners, strict=True)
    ]
    return {"uas": unlabelled, "las": labelled}


def _main_relation(word: Word) -> str:
    return (word.relation or "").partition(":")[0]


def tree_accuracies(gold: Side, right: list[bool]) -> dict[str, Ratio]:
    """`right` tells whether each gold word has its head. Punctuation is left out."""
    upos = gold.corpus.fields.upos
    counts = [word.head is not None and not _is_punctuation(word, upos) for word in gold.words]
    heads = gold.heads()
    dependents = [i for i, head in enumerate(heads) if counts[i] and head != i]
    parents = {heads[i] for i in dependents}
    sentences = [range(*ends) for ends in itertools.pairwise(gold.sentence_starts)]
    outcomes = {
        "dependency": [right[i] for i in dependents],
        "root": [all(right[i] for i in words if heads[i] == i) for words in sentences],
        "complete": [all(right[i] for i in words if counts[i]) for words in sentences],
        "leaf": [right[i] for i in dependents if i not in parents],
    }
    return {name: Ratio(sum(flags), len(flags)) for name, flags in outcomes.items()}


def _is_punctuation(word: Word, upos: int | None) -> bool:
    tag = feature(word.features, upos)
    if tag != BLANK:
        return tag == "PUNCT"
    return all(unicodedata.category(character).startswith("P") for character in word.surface)
