"""Run a model over a gold corpus, or read a system's output, and score it."""

import os
from dataclasses import replace

from kyusu.corpus.pool import Pool
from kyusu.corpus.reading import CorpusSource, load_corpus, paused_collector
from kyusu.corpus.types import Corpus, Sentence, Word
from kyusu.errors import OptionError, StrPath, warn
from kyusu.evaluate.scores import Scores
from kyusu.evaluate.scoring import count_tags, score_with_counts
from kyusu.evaluate.significance import sign_tests
from kyusu.output._token import Token
from kyusu.pipeline.analyzer import Analyzer
from kyusu.pipeline.spans import word_spans
from kyusu.progress import track


def evaluate(
    gold: CorpusSource,
    model: Analyzer | StrPath | None = None,
    *,
    system: CorpusSource | None = None,
    against: Analyzer | CorpusSource | None = None,
    known: CorpusSource | None = None,
    gold_tokens: bool = False,
    format: str | None = None,
    system_format: str | None = None,
    encoding: str | None = None,
) -> Scores:
    """Score `model` (by default $KYUSU_MODEL or IPADIC), or else `system`, any tool's output.

    `against` is a second system for sign tests: an Analyzer, a .kyusu file, or output. A word is
    known if it is in the corpus `known`, or else in the model's lexicon. `gold_tokens` gives models
    the gold words to tag. `format` is that of `gold`, and `system_format` that of output files.
    """
    if model is not None and system is not None:
        raise OptionError("give either a model or a system's output; a second one goes in against")
    if isinstance(against, str | os.PathLike) and os.fspath(against).endswith(".kyusu"):
        against = Analyzer(against)
    if gold_tokens and system is not None and not isinstance(against, Analyzer):
        raise OptionError("gold tokens are given to a model, so they do not go with --system")

    corpus = load_corpus(gold, format, encoding)
    first: Analyzer | CorpusSource
    if system is not None:
        first = system
    else:
        first = model if isinstance(model, Analyzer) else Analyzer(model)
    n_tags = []
    if known is not None:
        n_tags = count_tags(corpus, load_corpus(known, None, encoding))
    elif analyzers := [source for source in (first, against) if isinstance(source, Analyzer)]:
        n_tags = count_tags(corpus, analyzers[0])

    def score(source: Analyzer | CorpusSource) -> Scores:
        if isinstance(source, Analyzer):
            output = analyze_corpus(source, corpus, gold_tokens)
        else:
            output = load_corpus(source, system_format, encoding)
        scores = score_with_counts(corpus, output, n_tags)
        _warn_of_other_tags(scores)
        return scores

    scores = score(first)
    if against is not None:
        scores.against = score(against)
        scores.sign_tests = sign_tests(scores, scores.against)
    return scores


def _warn_of_other_tags(scores: Scores) -> None:
    ours, theirs = set(scores.details.gold_tags), scores.details.system_tags
    if len(ours) > 10 and 2 * sum(tag in ours for tag in theirs) < len(theirs):
        warn("most of the system's tags are not in the gold corpus; is its tag set another?")
    elif theirs:
        sides = scores.details.alignment.gold, scores.details.alignment.system
        gold, system = (side.corpus.fields.conjugation_form for side in sides)
        if gold is not None and system is None:
            warn('the system gives no conjugation, so "all" counts each conjugated word wrong')


def analyze_corpus(analyzer: Analyzer, gold: Corpus, gold_tokens: bool = False) -> Corpus:
    """Analyze the raw text of each gold sentence, or with `gold_tokens` tag its words."""
    pool = Pool()
    fields = analyzer._engine.settings.fields
    sentences = []
    with paused_collector():
        for sentence in track(gold.sentences, "analyzing"):
            if gold_tokens:
                text, spans = word_spans((w.surface, w.space_after) for w in sentence.words)
                tokens = analyzer(text, spans)
            else:
                text = raw_text(sentence)
                tokens = analyzer(text)
            sentences.append(Sentence(_words(text, tokens, pool), sentence.path, sentence.line))
            if gold_tokens and len(tokens) == len(sentence.words):
                sentences[-1].multiwords = sentence.multiwords
    pool.pad(sentences)
    return Corpus(sentences, replace(fields), "model")


def raw_text(sentence: Sentence) -> str:
    """Return the text as it was written, with multiword tokens whole."""
    words = list(sentence.words)
    for first, end, form in reversed(sentence.multiwords):
        words[first:end] = [Word(form, space_after=words[end - 1].space_after)]
    return Sentence(words).text


def _words(text: str, tokens: list[Token], pool: Pool) -> list[Word]:
    """What a dictionary skips as space, though it is none, goes with the next word."""
    words = []
    end = 0
    for token in tokens:
        surface = (
            token.surface if token.start == end else text[end : token.start].strip() + token.surface
        )
        end = token.end
        space_after = text[end : end + 1] == " "
        words.append(Word(surface, pool[token.features], space_after, token.head, token.relation))
    if rest := text[end:].strip():
        words.append(Word(rest))
    return words
