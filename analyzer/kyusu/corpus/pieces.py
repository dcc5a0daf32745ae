"""Cut multiword tokens into pieces that spell the text, which is what a search can find.

    don't  = do n't          do | n't       each word is a piece
    dámelo = da me lo        dá | me | lo   a piece may be spelled otherwise than its word
    du     = de le           du             or stand for several

So a verb that was never seen with a clitic is still found before one.
"""

import itertools
import operator
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from kyusu import data
from kyusu.corpus.types import Corpus, Sentence, Word

_LEAST_STEM = 2


class Piece(NamedTuple):
    text: str
    words: Sequence[Word]
    joins_next: bool = False  # in one token

    @property
    def is_respelled(self) -> bool:
        return len(self.words) > 1 or self.words[0].surface != self.text


def pieces_of(sentence: Sentence, upos: int | None) -> list[Piece]:
    """`upos` is the index of that feature."""
    pieces = [Piece(word.surface, [word]) for word in sentence.words]
    for first, end, form in reversed(sentence.multiwords):
        *inner, last = _cut(form, sentence.words[first:end], upos)
        pieces[first:end] = [*(piece._replace(joins_next=True) for piece in inner), last]
    return pieces


def in_pieces(corpus: Corpus) -> Corpus:
    """Return the corpus with pieces for words, each with the features of its first word."""
    if not any(sentence.multiwords for sentence in corpus.sentences):
        return corpus
    sentences = [
        Sentence(list(map(_as_word, pieces_of(s, corpus.fields.upos))), s.path, s.line)
        if s.multiwords
        else s
        for s in corpus.sentences
    ]
    return replace(corpus, sentences=sentences)


def hidden_words(corpus: Corpus) -> Iterator[Word]:
    """Yield the words that their pieces do not spell."""
    for sentence in corpus.sentences:
        for piece in pieces_of(sentence, corpus.fields.upos) if sentence.multiwords else ():
            yield from piece.words if piece.is_respelled else ()


def _as_word(piece: Piece) -> Word:
    space_after = piece.words[-1].space_after and not piece.joins_next
    return Word(piece.text, piece.words[0].features, space_after)


def _cut(form: str, words: list[Word], upos: int | None) -> list[Piece]:
    """A contraction of function words is one of a short list, and best learned whole."""
    if "".join(word.surface for word in words) == form:
        return [Piece(word.surface, [word]) for word in words]
    closed = data.load("corpora")["closed_classes"]
    if upos is not None and all(word.features[upos] in closed for word in words):
        return [Piece(form, words)]
    before: list[Piece] = []
    after: list[Piece] = []
    while words and _starts(form, words[0].surface):
        length = len(words[0].surface)
        before.append(Piece(form[:length], words[:1]))
        form, words = form[length:], words[1:]
    while words and _starts(form[::-1], words[-1].surface[::-1]):
        length = len(words[-1].surface)
        after.insert(0, Piece(form[-length:], words[-1:]))
        form, words = form[:-length], words[:-1]
    if form and words:
        return [*before, *_cut_at_stem(form, words), *after]
    return _with_rest(before, Piece(form, words), after)


def _starts(form: str, word: str) -> bool:
    return form[: len(word)].lower() == word.lower()


def _cut_at_stem(form: str, words: list[Word]) -> list[Piece]:
    length = sum(itertools.takewhile(bool, map(operator.eq, form, words[0].surface)))
    if len(words) == 1 or not _LEAST_STEM <= length < len(form):
        return [Piece(form, words)]
    return [Piece(form[:length], words[:1]), Piece(form[length:], words[1:])]


def _with_rest(before: list[Piece], rest: Piece, after: list[Piece]) -> list[Piece]:
    """Letters without a word, or words without letters, go with the shorter neighbour."""
    if not before or (after and len(after[0].text) < len(before[-1].text)):
        merged = Piece(rest.text + after[0].text, [*rest.words, *after[0].words])
        return [*before, merged, *after[1:]]
    merged = Piece(before[-1].text + rest.text, [*before[-1].words, *rest.words])
    return [*before[:-1], merged, *after]
