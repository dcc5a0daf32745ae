"""Where the text had spaces, for the formats that do not say."""

import functools
import itertools
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence

from kyusu import data
from kyusu.corpus.types import Sentence, Word

# A corpus that splits runs into single characters shows it at least this often.
_MIN_SPELLED_OUT = 10


@functools.cache
def unspaced_script(character: str) -> str | None:
    """Return the script of a letter or mark, if it is one that is written without spaces."""
    if unicodedata.category(character)[0] not in "LM":
        return None
    script = unicodedata.name(character, "CJK").partition(" ")[0]
    return script if script in data.load("corpora")["unspaced"] else None


def restore_spaces(sentences: Sequence[Sentence], sample: Sequence[Word]) -> None:
    """Most words' script decides, except between two words that are both of the other kind."""
    pairs = (pair for sentence in sentences for pair in itertools.pairwise(sentence.words))
    if _is_spaced(sample):
        for word, following in pairs:
            is_joined = unspaced_script(word.surface[-1]) and unspaced_script(following.surface[0])
            word.space_after |= not is_joined
        for sentence in sentences:
            sentence.words[-1].space_after = True
        return
    kinds = {kind for kind in ("letter", "digit") if not _spells_out(sample, kind)}
    for word, following in pairs:
        kind = _run_kind(word.surface[-1])
        if kind in kinds and kind == _run_kind(following.surface[0]):
            word.space_after = True


def _is_spaced(words: Iterable[Word]) -> bool:
    initials = Counter(word.surface[0] for word in words)
    balance = sum(
        -n if unspaced_script(letter) else n for letter, n in initials.items() if letter.isalpha()
    )
    return balance > 0


@functools.cache
def _run_kind(character: str) -> str | None:
    """Name the kind of run that the character would join, if no space stood between."""
    if character.isascii() and character.isdigit():
        return "digit"
    return "letter" if character.isalpha() and not unspaced_script(character) else None


def _spells_out(words: Sequence[Word], kind: str) -> bool:
    """Some corpora make a word of each digit of a number, or each letter of an acronym."""
    lengths = [len(word.surface) * (_run_kind(word.surface[0]) == kind) for word in words]
    n_pairs = sum(pair == (1, 1) for pair in itertools.pairwise(lengths))
    return n_pairs >= max(_MIN_SPELLED_OUT, sum(length > 1 for length in lengths))
