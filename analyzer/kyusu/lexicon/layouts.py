"""Where the parts of a word stand in the features of a dictionary or a corpus."""

from collections import Counter

from kyusu.lexicon.settings import Fields
from kyusu.lexicon.words import Words, split_row

# A dictionary does not name its fields, but the three families differ in how many they have.
_JUMAN_FIELDS = 7
_IPADIC_FIELDS = 9
_UNIDIC_FIELDS = 17
_UNIDIC_KANA = {26: 17, 29: 20}


def guess_fields(words: Words) -> Fields:
    sample = words.features[:: len(words) // 200 + 1]
    counts = Counter(len(split_row(row)) for row in sample)
    n_fields = counts.most_common(1)[0][0] if counts else 1
    if n_fields >= _UNIDIC_FIELDS:
        return Fields([0, 1, 2, 3], 4, 5, 7, _UNIDIC_KANA.get(n_fields, 9), 9)
    if n_fields >= _IPADIC_FIELDS:
        return Fields([0, 1, 2, 3], 4, 5, 6, 7, 8)
    if n_fields == _JUMAN_FIELDS:
        return Fields([0, 1], 2, 3, 4, 5)
    return Fields(list(range(min(n_fields, 4))))
