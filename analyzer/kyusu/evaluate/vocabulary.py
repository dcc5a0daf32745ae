"""Which words are known, and which are ambiguous."""

from collections import Counter
from collections.abc import Callable

from kyusu.corpus.types import Corpus
from kyusu.evaluate.tags import convert
from kyusu.lexicon.words import split_row
from kyusu.pipeline.analyzer import Analyzer

# How many tags a surface has: none if it is unknown, and several if it is ambiguous.
Vocabulary = Callable[[str], int]


def make_vocabulary(source: Corpus | Analyzer) -> Vocabulary:
    """Make it once to score many times against the same corpus or lexicon."""
    return _of_corpus(source) if isinstance(source, Corpus) else _of_model(source)


def _of_corpus(corpus: Corpus) -> Vocabulary:
    entries = {(word.surface, word.features) for s in corpus.sentences for word in s.words}
    fields = corpus.fields
    tags = {row: convert(row, fields, fields) for row in {row for _, row in entries}}
    tagged = {(surface, tags[row]) for surface, row in entries}
    return Counter(surface for surface, _ in tagged).__getitem__


def _of_model(analyzer: Analyzer) -> Vocabulary:
    engine = analyzer._engine
    fields = engine.settings.fields
    spell = engine.settings.speller(engine.options.normalize).lookup_form
    lexicons = [engine.tables.words, *([engine.tables.user] if engine.tables.user else [])]

    def count_tags(surface: str) -> int:
        rows = [row for lexicon in lexicons for row in lexicon.lookup([spell(surface)]).features]
        if len(rows) < 2:
            return len(rows)
        return len({convert(split_row(row), fields, fields) for row in rows})

    return count_tags
