"""Run a model over a gold corpus, or read a system's output, and score it."""

import itertools
import os
from dataclasses import replace

from kyusu.collector import paused_collector
from kyusu.corpus.markup import MarkupError
from kyusu.corpus.pool import Features, Pool
from kyusu.corpus.reading import CorpusSource, load_corpus
from kyusu.corpus.types import BLANK, Corpus, Sentence, Word
from kyusu.errors import OptionError, StrPath, warn
from kyusu.evaluate.chunks import GoldChunks, analyze_with_chunks
from kyusu.evaluate.models import names_model
from kyusu.evaluate.paragraphs import split_anew
from kyusu.evaluate.scores import Scores
from kyusu.evaluate.scoring import count_tags, score_with_counts
from kyusu.evaluate.significance import sign_tests
from kyusu.lexicon.chasen.layout import UNKNOWN_LABEL
from kyusu.lexicon.settings import Fields
from kyusu.output._token import Token
from kyusu.pipeline.analyzer import Analyzer
from kyusu.pipeline.spans import token_spans
from kyusu.progress import track


def evaluate(
    gold: CorpusSource,
    model: Analyzer | StrPath | None = None,
    *,
    system: CorpusSource | None = None,
    against: Analyzer | CorpusSource | None = None,
    known: CorpusSource | None = None,
    gold_tokens: bool = False,
    split_sentences: bool = False,
    gold_chunks: bool = False,
    format: str | None = None,
    system_format: str | None = None,
    encoding: str | None = None,
) -> Scores:
    """Score `model` (by default $KYUSU_MODEL or IPADIC), or else `system`, any tool's output.

    `against` is a second system for sign tests: anything that `model` may be, or output. A word is
    known if it is in the corpus `known`, or else in the model's lexicon. `gold_tokens` gives models
    the gold words to tag. `format` is that of `gold`, and `system_format` that of output files.
    `split_sentences` gives models whole paragraphs, in place of a gold sentence at a time.
    `gold_chunks` gives models the gold words, tags and bunsetsu, so that they choose only heads.
    """
    if model is not None and system is not None:
        raise OptionError("give either a model or a system's output; a second one goes in against")
    if isinstance(against, str | os.PathLike) and names_model(against):
        against = Analyzer(against)
    if (gold_tokens or gold_chunks) and system is not None and not isinstance(against, Analyzer):
        raise OptionError("gold tokens are given to a model, so they do not go with --system")
    has_model = system is None or isinstance(against, Analyzer)
    if split_sentences and (gold_tokens or gold_chunks or not has_model):
        raise OptionError(
            "--split-sentences gives a model raw text; leave out --system and --gold-*"
        )

    corpus = load_corpus(gold, format, encoding)
    first: Analyzer | CorpusSource
    if system is not None:
        first = system
    else:
        first = model if isinstance(model, Analyzer) else Analyzer(model)
    n_tags = []
    if known is not None:
        n_tags = count_tags(corpus, _read_known(known, format, encoding))
    elif analyzers := [source for source in (first, against) if isinstance(source, Analyzer)]:
        n_tags = count_tags(corpus, analyzers[0])

    def score(source: Analyzer | CorpusSource) -> Scores:
        if isinstance(source, Analyzer):
            output = analyze_corpus(
                source, corpus, gold_tokens, gold_chunks, split_sentences=split_sentences
            )
        else:
            output = _read_output(source, system_format, encoding)
        scores = score_with_counts(corpus, output, n_tags)
        _warn_of_other_tags(scores)
        return scores

    scores = score(first)
    if against is not None:
        scores.against = score(against)
        scores.sign_tests = sign_tests(scores, scores.against)
    return scores


def _read_output(source: CorpusSource, format: str | None, encoding: str | None) -> Corpus:
    try:
        return load_corpus(source, format, encoding)
    except MarkupError as error:
        cause = error.cause.replace("give --format", "give --system-format")
        raise MarkupError(cause, error.path, error.line) from None


def _read_known(source: CorpusSource, format: str | None, encoding: str | None) -> Corpus:
    """Its format is its own, but that of the gold corpus settles a doubt."""
    try:
        return load_corpus(source, None, encoding)
    except MarkupError:
        if format is None:
            raise
        return load_corpus(source, format, encoding)


def _warn_of_other_tags(scores: Scores) -> None:
    ours, theirs = set(scores.details.gold_tags), scores.details.system_tags
    if len(ours) > 10 and 2 * sum(tag in ours for tag in theirs) < len(theirs):
        warn("most of the system's tags are not in the gold corpus; is its tag set another?")
    elif theirs:
        sides = scores.details.alignment.gold, scores.details.alignment.system
        gold, system = (side.corpus.fields.conjugation_form for side in sides)
        if gold is not None and system is None and any(tag[-1] != BLANK for tag in ours):
            warn('the system gives no conjugation, so "all" counts each conjugated word wrong')


def analyze_corpus(
    analyzer: Analyzer,
    gold: Corpus,
    gold_tokens: bool = False,
    gold_chunks: bool = False,
    *,
    split_sentences: bool = False,
) -> Corpus:
    """Analyze the raw text of each gold sentence, or with `gold_tokens` tag its bare forms."""
    pool = Pool()
    fields = analyzer._engine.settings.fields
    label = _unknown_tag(gold, fields)
    if split_sentences:
        gold = split_anew(analyzer, gold)
    sentences = []
    given = GoldChunks(analyzer, gold) if gold_chunks else None
    with paused_collector():
        for sentence in track(gold.sentences, "analyzing"):
            text, spans = sentence.text, None
            if gold_tokens and not given:
                text, spans = token_spans(word.surface for word in sentence.words)
            tokens, chunks = (
                given.analyze(sentence) if given else analyze_with_chunks(analyzer, text, spans)
            )
            is_as_given = gold_tokens and len(tokens) == len(sentence.words)
            multiwords = sentence.multiwords if is_as_given else _multiwords(tokens)
            words = _words(text, tokens, pool, label)
            sentences.append(
                Sentence(words, sentence.path, sentence.line, multiwords, chunks=chunks)
            )
    pool.pad(sentences)
    return Corpus(sentences, replace(fields), "model")


def _unknown_tag(gold: Corpus, fields: Fields) -> Features | None:
    """ChaSen prints a label in place of an unknown word's tag, so the model must do so too."""
    words = (word for sentence in gold.sentences for word in sentence.words)
    if gold.format != "chasen" or all(word.features[0] != UNKNOWN_LABEL for word in words):
        return None
    return (BLANK,) * min(fields.pos, default=0) + (UNKNOWN_LABEL,)


def _multiwords(tokens: list[Token]) -> tuple[tuple[int, int, str], ...]:
    found, first = [], 0
    for multiword, words in itertools.groupby(token.multiword for token in tokens):
        end = first + len(list(words))
        if multiword:
            found.append((first, end, multiword.surface))
        first = end
    return tuple(found)


def _words(text: str, tokens: list[Token], pool: Pool, unknown: Features | None) -> list[Word]:
    """What a dictionary skips as space, though it is none, goes with the next word."""
    words = []
    end = 0
    for token in tokens:
        surface = token.form if token.start == end else text[end : token.start].strip() + token.form
        end = token.end
        space_after = text[end : end + 1] == " "
        features = unknown if unknown and token.unknown else token.features
        word = Word(surface, pool[features], space_after, token.head, token.relation)
        word.feats = token.feats or ""
        words.append(word)
    if rest := text[end:].strip():
        words.append(Word(rest))
    return words
