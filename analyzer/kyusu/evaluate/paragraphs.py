"""Running text from a gold corpus, so that a model has to find the sentences too."""

from dataclasses import replace

from kyusu.corpus.types import Corpus, Sentence, Word
from kyusu.pipeline.analyzer import Analyzer
from kyusu.sentences.layout import paragraphs, running_text


def split_anew(analyzer: Analyzer, gold: Corpus) -> Corpus:
    """Return the sentences that `--split-sentences` finds in the text, each as one word."""
    sentences = [
        Sentence([Word(piece.strip(" "))], group[0].path, group[0].line)
        for group in paragraphs(gold.sentences)
        for piece in analyzer.split(running_text(group))
    ]
    return replace(gold, sentences=sentences)
