"""Train the chunker, on the corpus's own words and on those that held-out models find."""

import itertools
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from kyusu.bunsetsu._chunker import start_templates
from kyusu.bunsetsu._phrases import Phrases
from kyusu.bunsetsu._teacher import Teacher
from kyusu.classify import training as classify
from kyusu.classify._examples import Examples
from kyusu.corpus.chunk_checks import check_chunks, usable_heads
from kyusu.corpus.chunks import NO_HEAD
from kyusu.corpus.types import Corpus, Sentence
from kyusu.errors import OptionError
from kyusu.model.file import ModelFile, Sections, json_section
from kyusu.output._writer import Writer
from kyusu.pipeline._worker import Mode
from kyusu.pipeline.given_tags import tagged_spans
from kyusu.pipeline.spans import Span
from kyusu.progress import track
from kyusu.training.material import Material, learning_of
from kyusu.training.roles import learn_roles

_PAIRS_OF_A_MARK = 200  # in each fold


class _Lesson(NamedTuple):
    text: str
    spans: list[Span] | None  # None leaves the words to the model
    chunks: list[tuple[int, int]]  # the offset of each, and its head


def check_chunker(corpus: Corpus, table: dict[str, Any]) -> None:
    """Find a faulty template or a faulty bunsetsu, before training."""
    for name, compile_templates in ("starts", start_templates), ("heads", Phrases):
        try:
            compile_templates(table[name]["features"])
        except OptionError as error:
            raise OptionError(f"bunsetsu.{name}: {error}") from None
    check_chunks(corpus)


def train_chunker(corpus: Corpus, material: Material, report: dict[str, Any]) -> Sections:
    """`corpus` has the bunsetsu. Its words are those of `material`, where their tags may differ."""
    table = material.recipe["bunsetsu"]
    pairs = zip(material.corpus.sentences, corpus.sentences, strict=True)
    chunked = [(tagged.words, given.chunks) for tagged, given in pairs if given.chunks]
    options = learn_roles(chunked, material.corpus.fields) | {
        "starts": table["starts"]["features"],
        "bonus": table["starts"]["bonus"],
        "heads": table["heads"]["features"],
    }
    sections: Sections = {"bunsetsu": json_section(options)}
    starts, heads = _gather(corpus, material, ModelFile.from_sections(sections))
    report |= {"bunsetsu_starts": len(starts), "bunsetsu_candidates": len(heads)}
    return (
        sections
        | classify.train_svm("starts", starts, _binary_tasks(starts), learning_of(table["starts"]))
        | classify.train_svm("heads", heads, _ranking_tasks(heads), learning_of(table["heads"]))
    )


def _gather(corpus: Corpus, material: Material, file: ModelFile) -> tuple[Examples, Examples]:
    """Each sentence is read twice: with its own words and tags, and as raw text."""
    examples = Examples(), Examples()
    for fold in track(material.folds(), "bunsetsu"):
        worker = fold.engine.new_worker()
        teacher = Teacher(worker.line, file, *examples)
        worker.add_stage(teacher)
        lessons = [
            _lesson(corpus.sentences[index], material.corpus.sentences[index], material)
            for index in fold.sentences
            if corpus.sentences[index].chunks
        ]
        raw = (lesson._replace(spans=None) for lesson in lessons)
        for text, spans, chunks in itertools.chain(lessons, raw, _joined(lessons)):
            teacher.expect(chunks)
            worker.render_spans(text, spans, 0, Writer(), Mode())
    return examples


def _lesson(chunked: Sentence, tagged: Sentence, material: Material) -> _Lesson:
    text, spans = tagged_spans(tagged, material.corpus.fields)
    offsets = (spans[chunk.first][0] for chunk in chunked.chunks)
    return _Lesson(text, spans, list(zip(offsets, usable_heads(chunked), strict=True)))


def _joined(lessons: list[_Lesson]) -> Iterator[_Lesson]:
    """A user's line may hold several sentences, so show what follows each mark that can end one.

    The last chunk of the first sentence depends on the last of the second.
    """
    n_shown: Counter[str] = Counter()
    for first, second in itertools.pairwise(lessons):
        mark, n_before = first.text[-1], len(first.chunks)
        n_shown[mark] += 1
        if not mark.isalnum() and n_shown[mark] <= _PAIRS_OF_A_MARK:
            has_heads = any(head != NO_HEAD for _, head in first.chunks + second.chunks)
            link = first.chunks[-1][0], n_before + len(second.chunks) - 1 if has_heads else NO_HEAD
            moved = [
                (len(first.text) + offset, head if head == NO_HEAD else n_before + head)
                for offset, head in second.chunks
            ]
            yield _Lesson(first.text + second.text, None, [*first.chunks[:-1], link, *moved])


def _binary_tasks(starts: Examples) -> classify.Tasks:
    signs = 2 * np.array(starts.labels(), np.int32) - 1
    return classify.make_tasks(np.arange(len(signs)), 0, signs)


def _ranking_tasks(heads: Examples) -> classify.Tasks:
    """The right candidate is to lead each other one."""
    steps = np.array(heads.labels(), np.int32)
    wrong = np.flatnonzero(steps)
    return classify.make_tasks(wrong + steps[wrong], 0, 1, wrong)
