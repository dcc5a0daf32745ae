"""Words that a dictionary's sources spell with separate combining marks, as macOS saves them."""

import unicodedata

from kyusu.lexicon.words import Words
from kyusu.text._sentence import Sentence


def add_composed(words: Words) -> None:
    """Add each such word as the search spells it, unless the dictionary has that spelling too."""
    if unicodedata.is_normalized("NFC", "\n".join(words.surfaces)):
        return
    spell = Sentence("marks", False).lookup_form
    composed = {
        i: spell(surface)
        for i, surface in enumerate(words.surfaces)
        if not unicodedata.is_normalized("NFC", surface)
    }
    known = set(composed.values()).intersection(words.surfaces)
    columns = [column for column in vars(words).values() if column]
    for i, surface in composed.items():
        if surface not in known:
            for column in columns:
                column.append(column[i])
            words.surfaces[-1] = surface
