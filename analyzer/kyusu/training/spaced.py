"""Train the stage that joins new words with spaces inside."""

from kyusu.classify._choices import Lesson
from kyusu.classify.choices import train_judge
from kyusu.corpus.types import Corpus
from kyusu.model.file import ModelFile, Sections, json_section
from kyusu.multiword._spaced import SpacedWords
from kyusu.output._writer import Writer
from kyusu.pipeline._worker import Mode
from kyusu.progress import track
from kyusu.training.material import Material, learning_of, text_and_spans

# With fewer different ones, there is nothing to learn that the lexicon does not hold.
_LEAST_WORDS = 10


def has_spaced_words(corpus: Corpus) -> bool:
    spaced = {word.surface for s in corpus.sentences for word in s.words if " " in word.surface}
    return len(spaced) >= _LEAST_WORDS


def train_spaced_words(material: Material) -> Sections:
    """Learn from the words that models find in raw text that they have not seen."""
    table = material.recipe["spaced"]
    options, lesson = {"spaced": json_section({"features": table["features"]})}, Lesson()
    for fold in track(material.folds(), "words with spaces"):
        worker = fold.engine.new_worker()
        worker.add_stage(SpacedWords(worker.line, ModelFile.from_sections(options), lesson))
        for index in fold.sentences:
            text, spans = text_and_spans(material.pieces.sentences[index])
            is_inside = [0] * len(text)
            for start, end, _ in spans:
                is_inside[start:end] = [1] * (end - start)
            lesson.expect(is_inside)
            worker.render_spans(text, None, 0, Writer(), Mode())
    return options | train_judge("spaced", lesson, [["apart"], ["joined"]], learning_of(table), 1)
