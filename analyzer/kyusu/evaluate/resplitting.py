"""Join a gold corpus into running text, for a model to find its sentences."""

from kyusu.corpus.types import Corpus, Sentence, Word
from kyusu.pipeline.analyzer import Analyzer
from kyusu.sentences.layout import paragraphs, running_text


def resplit(analyzer: Analyzer, gold: Corpus) -> list[Sentence]:
    """Return the sentences that the model finds, each with its whole text for its one word."""
    return [
        Sentence([Word(piece.rstrip())], group[0].path, group[0].line)
        for group in paragraphs(gold.sentences)
        for piece in analyzer.split(running_text(group))
    ]
