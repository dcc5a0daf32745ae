"""Running text from a gold corpus, so that a model has to find the sentences too."""

from collections.abc import Iterator
from dataclasses import replace

from kyusu.corpus.types import Corpus, Sentence, Word
from kyusu.pipeline.analyzer import Analyzer
from kyusu.pipeline.filtering import Filter, FilterOptions
from kyusu.text.reading import Block

# In a paragraph of a corpus that marks none.
_N_SENTENCES = 10


def split_anew(analyzer: Analyzer, gold: Corpus) -> Corpus:
    """Return the sentences that `--split-sentences` finds in the text, each as one word."""
    splitter = Filter(analyzer._engine, FilterOptions(split_sentences=True))
    sentences = []
    for paragraph in _paragraphs(gold.sentences):
        text = "".join(s.text + " " * s.words[-1].space_after for s in paragraph)
        lines, _ = splitter.sentences_of(Block(f"{text}\n".encode(), 1, 1))
        sentences += [
            Sentence([Word(line.lstrip(" "))], paragraph[0].path, paragraph[0].line)
            for line in lines.decode().split("\n")
            if line.strip(" ")
        ]
    return replace(gold, sentences=sentences)


def _paragraphs(sentences: list[Sentence]) -> Iterator[list[Sentence]]:
    marked = [i for i, sentence in enumerate(sentences) if i and sentence.starts_paragraph]
    starts = [0, *marked] if marked else list(range(0, len(sentences), _N_SENTENCES))
    for start, end in zip(starts, [*starts[1:], len(sentences)], strict=True):
        yield sentences[start:end]
