"""Where the parts of a word stand in each format's features."""

from collections import Counter
from collections.abc import Sequence

from kyusu.corpus.types import BLANK, Word
from kyusu.lexicon.settings import MAX_FIELDS, Fields

UPOS_TAGS = frozenset(
    "ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X".split()  # noqa: SIM905
)
_MIN_UNIDIC_FEATURES = 13


def format_fields(format: str, words: Sequence[Word]) -> Fields:
    """Return the layout of a format. MeCab's and JSON have many, so `words` must show which."""
    width = max((len(word.features) for word in words), default=0)
    if format == "conllu" or (width == 3 and _starts_with_upos(words)):
        return Fields(pos=[0, 1], lemma=2, upos=0, xpos=1)
    if format == "chasen":
        return Fields([0, 1, 2, 3], 4, 5, lemma=6, reading=7)
    if width >= _MIN_UNIDIC_FEATURES:
        return Fields([0, 1, 2, 3], 4, 5, lemma=7, reading=9, pronunciation=9)
    lemma = _lemma_index(words)
    if format == "knp" or (lemma == 4 and width >= 6):
        return Fields([0, 1], 2, 3, lemma=4, reading=5)
    if width >= 6 and lemma in (6, None):
        named = [index if index < width else None for index in (6, 7, 8)]
        return Fields([0, 1, 2, 3], 4, 5, *named)
    return Fields(pos=list(range(min(lemma or width, MAX_FIELDS))), lemma=lemma)


def _starts_with_upos(words: Sequence[Word]) -> bool:
    return {word.features[0] for word in words if word.features} <= UPOS_TAGS | {BLANK}


def _lemma_index(words: Sequence[Word]) -> int | None:
    """Find the feature after the first that most often spells the word itself."""
    counts = Counter(
        word.features.index(word.surface, 1)
        for word in words
        if word.surface != BLANK and word.surface in word.features[1:]
    )
    return next((index for index, n in counts.most_common(1) if 4 * n >= len(words)), None)
