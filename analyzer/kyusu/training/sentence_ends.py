"""Learn where sentences end, from the corpus laid out as running text."""

import itertools
import random
import unicodedata
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from kyusu.classify import training as classify
from kyusu.classify._examples import Examples
from kyusu.classify._templates import Templates
from kyusu.corpus.spacing import unspaced_script
from kyusu.corpus.types import Sentence
from kyusu.errors import OptionError, warn
from kyusu.model.file import Sections, json_section
from kyusu.sentences._cutter import ATOM_NAMES, Teacher
from kyusu.sentences.layout import by_tens, has_paragraphs, paragraphs, separator
from kyusu.sentences.splitter import starts_of
from kyusu.text.brackets import FIRST_WIDE
from kyusu.text.sentences import split_sentences
from kyusu.training.material import Material, engine_of, learning_of

MIN_SENTENCES = 100
# More would add time, and little else.
_MAX_SENTENCES = 30_000
# A corpus in which the rules find this many sentences for each of its own has paragraphs for units.
_MAX_RULED_SHARE = 1.5
# Beside a symbol, or between two scripts, with fewer ends than this, the rules decide.
_MIN_ENDS = 3
# The share of sentences with spaces inside, from which a script is taken to need them outside too.
_SPACED_SHARE = 0.3
# The share of final stops that are left out, as people do in headings and messages.
_DROPPED_SHARE = 0.1
# The share of sentences in a script without spaces that are given one.
_STRAY_SHARE = 0.2
# The share of a corpus with paragraphs that is also laid out without them.
_UNBROKEN_SHARE = 0.3
# A cut of the rules stands unless its log odds are below this.
_KEEP_ABOVE = -1.0


class _Line(NamedTuple):
    text: str
    ruled: list[int]
    starts: list[int]


def check_sentence_templates(table: dict[str, Any]) -> None:
    try:
        Templates([], table["features"], ATOM_NAMES)
    except OptionError as error:
        raise OptionError(f"sentences: {error}") from None


def train_sentence_ends(material: Material, model: Sections, report: dict[str, Any]) -> Sections:
    """Return nothing if the corpus cannot teach more than the rules know."""
    table = material.recipe["sentences"]
    sentences = [s for s in material.corpus.sentences[:_MAX_SENTENCES] if s.text.strip()]
    if len(sentences) < MIN_SENTENCES:
        report["sentences"] = f"by rule, since the corpus has fewer than {MIN_SENTENCES}"
        if material.corpus.format == "conllu":  # as for its other layers
            warn(
                f"with fewer than {MIN_SENTENCES} sentences, the model will find their ends by rule"
            )
        return {}
    if sum(len(split_sentences(s.text)) for s in sentences) > _MAX_RULED_SHARE * len(sentences):
        report["sentences"] = "by rule, since the corpus has paragraphs for sentences"
        warn("the corpus's units are longer than sentences, so --split-sentences will use rules")
        return {}
    lines = list(_lines(sentences, random.Random(table["learning"]["seed"])))
    options = {"features": table["features"], **_thresholds(lines)}
    tables, examples = engine_of(model).tables, Examples()
    counter = Teacher(tables, options)
    for line in lines:
        counter.read(*line)
    usual = bytes(n_ends >= _MIN_ENDS for n_ends in counter.n_ends)
    teacher = Teacher(tables, options, examples, usual)
    for line in lines:
        teacher.read(*line)
    report |= {"sentences": "learned", "sentence_examples": len(examples)}
    sections = classify.train_maxent("sentences", examples, 2, learning_of(table))
    return {"sentences": json_section(options), "sentences.traits": usual, **sections}


def _thresholds(lines: list[_Line]) -> dict[str, float]:
    """The fewer ends the rules find, as in Thai, the less sure a further one needs to be."""
    n_found = sum(len(set(line.ruled).intersection(line.starts)) for line in lines)
    recall = n_found / sum(len(line.starts) for line in lines)
    add_above = round(recall - 0.8, 3)
    tight_above = round(add_above + 1.5 * recall, 3)
    return {"keep_above": _KEEP_ABOVE, "add_above": add_above, "tight_above": tight_above}


def _lines(sentences: Sequence[Sentence], chance: random.Random) -> Iterator[_Line]:
    groups = paragraphs(sentences)
    if has_paragraphs(sentences):
        # Text often comes without its paragraphs, and then a heading runs into the next sentence.
        groups += [group for group in by_tens(sentences) if chance.random() < _UNBROKEN_SHARE]
    else:
        # In a second order, each sentence's end meets another start.
        groups += by_tens(chance.sample(sentences, len(sentences)))
    writer = _Writer(sentences, chance)
    for group in groups:
        pieces = writer.pieces(group)
        text = "".join(pieces)
        yield _Line(text, starts_of(split_sentences(text)), starts_of(pieces))


class _Writer:
    """Writes sentences one after another in ways that people do and a corpus may not show."""

    def __init__(self, sentences: Sequence[Sentence], chance: random.Random) -> None:
        self._chance = chance
        pairs = [pair for sentence in sentences for pair in itertools.pairwise(sentence.words)]
        # Some corpora do not record that a comma or a stop leans on the word before it.
        self._lacks_spacing = all(word.space_after for word, _ in pairs)
        n_spaced = sum(_spaces_phrases(sentence.text) for sentence in sentences)
        self._needs_spaces = n_spaced > _SPACED_SHARE * len(sentences)

    def pieces(self, group: list[Sentence]) -> list[str]:
        glues = self._lacks_spacing and self._chance.random() < 0.5
        texts = [_glued(sentence) if glues else sentence.text for sentence in group]
        texts = [self._with_stray_space(text) for text in texts]
        return [self._ended(text, sentence) for text, sentence in zip(texts, group, strict=True)]

    def _with_stray_space(self, text: str) -> str:
        """Chinese and Japanese corpora have none, so any space would seem to end a sentence."""
        if self._needs_spaces or len(text) < 2 or self._chance.random() >= _STRAY_SHARE:
            return text
        at = self._chance.randrange(1, len(text))
        return (
            f"{text[:at]} {text[at:]}" if all(map(unspaced_script, text[at - 1 : at + 1])) else text
        )

    def _ended(self, text: str, sentence: Sentence) -> str:
        """Return a sentence with what stands between it and the next."""
        if (
            len(sentence.words) > 1
            and _is_closing(text[-1])
            and self._chance.random() < _DROPPED_SHARE
        ):
            text = text[:-1].rstrip() or text
        if self._needs_spaces:
            return f"{text} "
        # Chinese and Japanese come both ways, whichever way the corpus has them.
        if max(text[-2:]) >= FIRST_WIDE and any(map(unspaced_script, text)):
            return text + " " * (self._chance.random() < 0.5)
        return text + separator(sentence, text)


def _spaces_phrases(text: str) -> bool:
    """Tell whether a space stands between letters of a script that has none between words."""
    pairs = itertools.pairwise(text.split())
    return any(unspaced_script(a[-1]) and unspaced_script(b[0]) for a, b in pairs)


def _is_closing(character: str) -> bool:
    return unicodedata.category(character) in ("Po", "Pe", "Pf")


def _glued(sentence: Sentence) -> str:
    words = sentence.text.split()
    return "".join(w if all(map(_is_closing, w)) else f" {w}" for w in words).lstrip()
