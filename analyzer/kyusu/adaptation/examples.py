"""A corpus as examples of what a dictionary should answer, in the dictionary's own fields."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from kyusu.corpus.types import BLANK, Corpus, Sentence, Word, tag_indexes
from kyusu.errors import warn
from kyusu.evaluate.tags import convert, feature, tag_name
from kyusu.lexicon.settings import Fields
from kyusu.lexicon.user.kana import to_katakana
from kyusu.markov.vocabulary import Tag
from kyusu.output._token import Token
from kyusu.pipeline.spans import word_spans

# A corpus of which fewer words than this have one of the dictionary's tags has another tag set.
_MIN_SHARED_TAGS = 0.5


class Wanted(NamedTuple):
    """A word, whatever its place. A part that is empty, or a star within the tag, is left open."""

    surface: str  # as the dictionary looks it up
    tag: Tag = ()
    lemma: str = ""
    reading: str = ""
    pronunciation: str = ""  # only for a word that is added

    def fits(self, row: Sequence[str], fields: Fields) -> bool:
        return (
            has_tag(self.tag, [feature(row, index) for index in tag_indexes(fields)])
            and self.lemma in ("", _or_surface(feature(row, fields.lemma), self.surface))
            and (
                not self.reading
                or to_katakana(self.reading) == to_katakana(feature(row, fields.reading))
            )
        )


class Example(NamedTuple):
    sentence: Sentence
    text: str
    words: dict[tuple[int, int], Wanted]  # by span, in order
    odd_tags: list[str]  # that the dictionary lacks; their words are left open

    def is_met_by(self, token: Token, fields: Fields) -> bool:
        wanted = self.words.get((token.start, token.end))
        return wanted is not None and wanted.fits(token.features, fields)


def has_tag(wanted: Tag, tag: Sequence[str]) -> bool:
    return all(part in (BLANK, own) for part, own in zip(wanted, tag, strict=False))


def make_examples(
    corpus: Corpus, fields: Fields, tags: set[Tag], spell: Callable[[str], str]
) -> list[Example]:
    """`tags` are the dictionary's."""
    words = [word for sentence in corpus.sentences for word in sentence.words]
    converted = {word.features: convert(word.features, corpus.fields, fields) for word in words}
    is_own = {tag: any(has_tag(tag, own) for own in tags) for tag in set(converted.values())}
    n_own = sum(is_own[converted[word.features]] for word in words)
    has_tags = bool(corpus.fields.pos) and n_own >= _MIN_SHARED_TAGS * len(words)
    if corpus.fields.pos and not has_tags:
        warn("the corpus's tags are not the dictionary's, so only its words are used")

    def wanted(word: Word) -> Wanted:
        tag = converted[word.features]
        if not (has_tags and is_own[tag]):
            return Wanted(spell(word.surface))
        lemma, reading, pronunciation = (
            _said(word, corpus.fields, fields, part)
            for part in ("lemma", "reading", "pronunciation")
        )
        # Corpora put the surface where they know no reading, and a slash between two.
        is_sure = "/" not in reading and reading != word.surface
        surface = spell(word.surface)
        lemma = "" if lemma == word.surface else lemma
        return Wanted(surface, tag, lemma, reading * is_sure, pronunciation * is_sure)

    examples = []
    for sentence in corpus.sentences:
        text, spans = word_spans((word.surface, word.space_after) for word in sentence.words)
        own = [converted[word.features] for word in sentence.words]
        odd = [tag_name(tag) for tag in own if has_tags and not is_own[tag]]
        by_span = {span[:2]: wanted(word) for span, word in zip(spans, sentence.words, strict=True)}
        examples.append(Example(sentence, text, by_span, odd))
    return examples


def _said(word: Word, own: Fields, fields: Fields, part: str) -> str:
    """Return a part of a word, if both the corpus and the dictionary have a field for it."""
    value = feature(word.features, getattr(own, part))
    return "" if value == BLANK or getattr(fields, part) is None else value


def _or_surface(value: str, surface: str) -> str:
    return surface if value == BLANK else value
