"""Score bunsetsu and their arcs.

A bunsetsu is right if its span is, whatever its words. An arc is right if the bunsetsu at both of
its ends are. The last bunsetsu of a sentence has no arc.
"""

import itertools
from typing import NamedTuple

from kyusu.corpus.chunk_checks import check_lines, has_chunks
from kyusu.corpus.chunks import NO_HEAD, MarkedChunk, with_ends
from kyusu.corpus.types import Corpus, Sentence
from kyusu.errors import DataError
from kyusu.evaluate.alignment import Alignment, Side
from kyusu.evaluate.measures import Measure
from kyusu.output._token import Token
from kyusu.output.formats import require_chunks
from kyusu.pipeline.analyzer import Analyzer
from kyusu.pipeline.chunks import Chunk, find_chunks, makes_chunks
from kyusu.pipeline.engine import Engine
from kyusu.pipeline.given_tags import tagged_spans
from kyusu.pipeline.spans import Span

# Offsets in the corpus's text without its white space.
_Extent = tuple[int, int]
Analyzed = tuple[list[Token], tuple[MarkedChunk, ...]]


class _Units(NamedTuple):
    chunks: set[_Extent]
    arcs: set[tuple[_Extent, _Extent | None]]  # None for a head that is no chunk


def chunk_measures(alignment: Alignment) -> dict[str, Measure]:
    """Return "bunsetsu" and "arcs", or nothing unless both sides have chunks."""
    if not (has_chunks(alignment.gold.corpus) and has_chunks(alignment.system.corpus)):
        return {}
    gold, system = _units(alignment.gold), _units(alignment.system)
    is_scored = _marked_offsets(alignment.gold)
    chunks = {chunk for chunk in system.chunks if is_scored[chunk[0]]}
    arcs = {arc for arc in system.arcs if is_scored[arc[0][0]]}
    measures = {"bunsetsu": Measure(len(gold.chunks & chunks), len(chunks), len(gold.chunks))}
    if gold.arcs and arcs:
        n_right = sum(head is not None for _, head in gold.arcs & arcs)
        measures["arcs"] = Measure(n_right, len(arcs), len(gold.arcs))
    return measures


def _word_offsets(side: Side) -> list[int]:
    lengths = [0] * len(side.words)
    for word, form in zip(side.token_starts, side.forms, strict=False):
        lengths[word] = len(form)
    return list(itertools.accumulate(lengths, initial=0))


def _marked_offsets(gold: Side) -> bytes:
    """Tell of each offset whether its sentence has chunks. Only such sentences are scored."""
    offsets = _word_offsets(gold)
    sentences = zip(gold.corpus.sentences, itertools.pairwise(gold.sentence_starts), strict=True)
    return b"".join(
        bytes([bool(sentence.chunks)]) * (offsets[end] - offsets[first])
        for sentence, (first, end) in sentences
    )


def _units(side: Side) -> _Units:
    offsets, units = _word_offsets(side), _Units(set(), set())
    for sentence, start in zip(side.corpus.sentences, side.sentence_starts, strict=False):
        check_lines(sentence)
        extents = {
            index: (offsets[start + chunk.first], offsets[start + end])
            for index, (chunk, end) in enumerate(with_ends(sentence.chunks, len(sentence.words)))
        }
        for chunk, extent in zip(sentence.chunks, extents.values(), strict=True):
            if extent[0] < extent[1]:
                units.chunks.add(extent)
                if chunk.head != NO_HEAD:
                    units.arcs.add((extent, extents.get(chunk.head)))
    return units


def analyze_with_chunks(analyzer: Analyzer, text: str, spans: list[Span] | None) -> Analyzed:
    """Return the tokens, and the chunks if the analyzer makes any."""
    if not makes_chunks(analyzer._engine):
        return analyzer(text, spans), ()
    return _as_in_corpus(analyzer.chunks(text, spans))


class GoldChunks:
    """Gives a model the gold words, tags and bunsetsu, so that it chooses only the heads."""

    def __init__(self, analyzer: Analyzer, gold: Corpus) -> None:
        from kyusu.bunsetsu._teacher import Follower

        engine = analyzer._engine
        require_chunks(engine.file, engine.options.parse, "--gold-chunks")
        if not has_chunks(gold):
            raise DataError(
                "--gold-chunks needs bunsetsu, and this corpus has none",
                gold.sentences[0].path or None,
            )
        self._fields = gold.fields
        plain = Engine(engine.file, engine.options._replace(parse=False), engine.user_file)
        self._worker = plain.new_worker()
        self._follower = Follower(self._worker.line)
        self._worker.add_stage(self._follower)

    def analyze(self, sentence: Sentence) -> Analyzed:
        check_lines(sentence)
        text, spans = tagged_spans(sentence, self._fields)
        self._follower.expect([(spans[chunk.first][0], NO_HEAD) for chunk in sentence.chunks])
        return _as_in_corpus(find_chunks(self._worker, text, spans))


def _as_in_corpus(chunks: list[Chunk]) -> Analyzed:
    tokens: list[Token] = []
    marked = []
    for chunk in chunks:
        marked.append(MarkedChunk(len(tokens), NO_HEAD if chunk.head is None else chunk.head))
        tokens += chunk.tokens
    return tokens, tuple(marked)
