"""`kyusu.adapt`."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from kyusu.adaptation.adding import Adder
from kyusu.adaptation.draft import Draft
from kyusu.adaptation.examples import make_examples
from kyusu.adaptation.mending import SAMPLE_FORCE, STRONG_FORCE, Mender
from kyusu.adaptation.outcomes import Judge, Outcome, wrong_spans
from kyusu.adaptation.sharing import learn_shared_costs
from kyusu.collector import paused_collector
from kyusu.corpus.checks import check_for_training
from kyusu.corpus.reading import CorpusSource, load_corpus
from kyusu.corpus.types import Corpus, tag_indexes
from kyusu.errors import OptionError, StrPath
from kyusu.evaluate.tags import feature
from kyusu.lexicon.user.kinds import Kinds
from kyusu.model.file import ModelFile, write_model
from kyusu.pipeline.analyzer import Analyzer
from kyusu.pipeline.engine import Engine, EngineOptions, open_model

# A corpus of this many words is taken for a sample of text, and a smaller one for corrections.
MIN_SAMPLE_WORDS = 1500


@dataclass
class Adaptation:
    analyzer: Analyzer
    outcomes: list[Outcome]  # by example
    added: list[str]  # the words that the dictionary lacked

    def report(self) -> list[str]:
        """Return a line for each example that was wrong or still is, and one that sums up."""
        n_before = sum(outcome.was_right for outcome in self.outcomes)
        n_now = sum(outcome.is_right for outcome in self.outcomes)
        lines = [str(o) for o in self.outcomes if not (o.was_right and o.is_right)]
        lines += [f"added: {' '.join(self.added)}"] * bool(self.added)
        return [
            *lines,
            f"right: {n_now:,} of {len(self.outcomes):,} examples; before: {n_before:,}",
        ]


def refuse_training_options(values: Iterable[object]) -> None:
    if any(values):
        raise OptionError(
            "--adapt keeps the dictionary's own settings; it goes only with --dev, --format and "
            "--encoding"
        )


def adapt(
    corpus: CorpusSource,
    dictionary: StrPath,
    output: StrPath | None = None,
    *,
    format: str | None = None,
    encoding: str | None = None,
) -> Adaptation:
    """Move the costs of a dictionary or a model until the corpus's sentences come out right.

    The result is written to `output`, if that is given.
    """
    examples = load_corpus(corpus, format, encoding)
    check_for_training(examples)
    with paused_collector():
        return _adapt(examples, open_model(dictionary), output)


def _adapt(corpus: Corpus, file: ModelFile, output: StrPath | None) -> Adaptation:
    texts = [sentence.text for sentence in corpus.sentences]
    draft = Draft(file, texts)
    fields, kinds = draft.fields, Kinds(file, draft.fields)
    rows = (kind.fields for kind in (kinds.default, *kinds.all))
    tags = {tuple(feature(row, index) for index in tag_indexes(fields)) for row in rows}
    examples = make_examples(corpus, fields, tags, draft.spell)
    texts = [example.text for example in examples]
    before = list(_analyzer(file).pipe(texts))

    is_sample = sum(len(example.words) for example in examples) >= MIN_SAMPLE_WORDS
    if is_sample:
        learn_shared_costs(draft, examples)
    found = draft.worker(draft.small_copy()).tokens_of_each(texts)
    wrong = [wrong_spans(*pair, fields) for pair in zip(examples, found, strict=True)]
    adder = Adder(draft, kinds)
    for example, spans in zip(examples, wrong, strict=True):
        adder.add_missing(example, example.words.keys() - spans)
    mender = Mender(draft, adder, examples, SAMPLE_FORCE if is_sample else STRONG_FORCE)
    for example, spans in zip(examples, wrong, strict=True):
        mender.add(example, spans)
    mender.run()

    if output is None:
        analyzer = _analyzer(ModelFile.from_sections(draft.sections()))
    else:
        write_model(output, draft.sections())
        analyzer = Analyzer(Path(output))
    judge = Judge(examples, fields, draft.worker(draft.small_copy(), ["joining"]))
    outcomes = list(map(judge.outcome, examples, before, analyzer.pipe(texts)))
    return Adaptation(analyzer, outcomes, [word.surface for word in adder.added])


def _analyzer(file: ModelFile) -> Analyzer:
    return Analyzer._from_engine(Engine(file, EngineOptions()))
