"""Train the chunker, on the corpus's own words and on those that held-out models find."""

from typing import Any

import numpy as np

from kyusu.bunsetsu._chunker import start_templates
from kyusu.bunsetsu._phrases import Phrases
from kyusu.bunsetsu._teacher import Teacher
from kyusu.classify import training as classify
from kyusu.classify._examples import Examples
from kyusu.corpus.chunk_checks import check_chunks, usable_heads
from kyusu.corpus.types import Corpus
from kyusu.errors import OptionError
from kyusu.model.file import ModelFile, Sections, json_section
from kyusu.output._writer import Writer
from kyusu.pipeline._worker import Mode
from kyusu.pipeline.given_tags import tagged_spans
from kyusu.progress import track
from kyusu.training.material import Material, learning_of
from kyusu.training.roles import learn_roles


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
        for index in fold.sentences:
            sentence = corpus.sentences[index]
            if not sentence.chunks:
                continue
            text, spans = tagged_spans(material.corpus.sentences[index], material.corpus.fields)
            offsets = (spans[chunk.first][0] for chunk in sentence.chunks)
            teacher.expect(list(zip(offsets, usable_heads(sentence), strict=True)))
            for given in spans, None:
                worker.render_spans(text, given, 0, Writer(), Mode())
    return examples


def _binary_tasks(starts: Examples) -> classify.Tasks:
    signs = 2 * np.array(starts.labels(), np.int32) - 1
    return classify.make_tasks(np.arange(len(signs)), 0, signs)


def _ranking_tasks(heads: Examples) -> classify.Tasks:
    """The right candidate is to lead each other one."""
    steps = np.array(heads.labels(), np.int32)
    wrong = np.flatnonzero(steps)
    return classify.make_tasks(wrong + steps[wrong], 0, 1, wrong)
