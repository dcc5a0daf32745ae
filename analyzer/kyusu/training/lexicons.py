"""What `--lexicon` names: a dictionary or a model, or a list of words."""

from collections import Counter
from itertools import accumulate
from pathlib import Path
from typing import Any, NamedTuple

from kyusu.corpus.types import Corpus
from kyusu.errors import DataError, StrPath
from kyusu.lexicon._lexicon import Lexicon
from kyusu.lexicon.settings import Fields, load_settings
from kyusu.lexicon.sources import find_source
from kyusu.lexicon.user.formats import read_list
from kyusu.lexicon.user.formats.cells import Reading
from kyusu.lexicon.user.formats.detection import detect
from kyusu.lexicon.user.listed import Listed
from kyusu.lexicon.user.notes import Notes
from kyusu.lexicon.user.pos_names import class_above, levels_of
from kyusu.lexicon.words import Words, quote_value, split_row
from kyusu.model.file import MAGIC, ModelFile
from kyusu.pipeline.engine import open_model
from kyusu.text.reading import Decoding, read_lines

_MAX_PHRASE_WORDS = 4
_MIN_PHRASES = 50


class LexiconSource(NamedTuple):
    words: Words
    fields: Fields
    file: ModelFile | None = None  # None for a list, which cannot analyze


def read_lexicon(name: StrPath) -> LexiconSource:
    source = find_source(name)
    if source.kind == "model" and not _is_model(source.path):
        return _read_list(source.path)
    file = open_model(name)
    lexicon, settings = Lexicon(file, "words"), load_settings(file)
    words = lexicon.lookup(lexicon.surfaces())
    if settings.rewriting and settings.fields.lemma is not None:
        _restore_capitals(words, settings.fields.lemma)
    return LexiconSource(words, settings.fields, file)


def _restore_capitals(words: Words, lemma_index: int) -> None:
    """Sudachi looks words up in lower case, which a trained model does not."""
    for i, surface in enumerate(words.surfaces):
        if surface != surface.upper():
            lemma = split_row(words.features[i])[lemma_index]
            words.surfaces[i] = lemma if lemma.lower() == surface else surface


def holds_phrases(lexicon: LexiconSource, corpus: Corpus) -> bool:
    """Tell whether a list of bare words has longer units than the corpus.

    The corpus's once-seen words stand for those that it lacks. If it splits more of the list's
    words than that, a new one is more likely a phrase than a word.
    """
    if lexicon.file is not None or lexicon.fields != Fields([0]):
        return False
    counts, runs = Counter[str](), set[str]()
    listed = set(lexicon.words.surfaces)
    for sentence in corpus.sentences:
        surfaces = [word.surface for word in sentence.words]
        counts.update(surfaces)
        for start in range(len(surfaces)):
            runs |= listed.intersection(accumulate(surfaces[start : start + _MAX_PHRASE_WORDS]))
    n_once_seen = sum(counts[run] == 1 for run in runs)
    return len(runs - counts.keys()) > max(n_once_seen, _MIN_PHRASES)


def _is_model(path: Path) -> bool:
    if path.suffix == ".kyusu":
        return True
    try:
        with path.open("rb") as stream:
            return stream.read(len(MAGIC)) == MAGIC
    except OSError as error:
        raise DataError(f"cannot read it: {error.strerror}", path) from error


def _read_list(path: Path) -> LexiconSource:
    """Read any format of user words."""
    lines = list(read_lines(path, Decoding(remedy="save it as UTF-8")))
    reading = Reading(Notes(path), lambda name: bool(class_above(levels_of(name))))
    listed = [
        word if isinstance(word, Listed) else Listed(word.surface, split_row(word.features)[0])
        for _, word in read_list(
            lines, detect([x for x in lines if x[1].strip()], reading), reading
        )
    ]
    reading.notes.tell()
    if not listed:
        raise DataError("the file holds no words", path)
    parts = ["pos", *(p for p in ("lemma", "reading") if any(getattr(w, p) for w in listed))]
    words = Words()
    for word in dict.fromkeys(listed):
        words.add(word.surface, ",".join(quote_value(getattr(word, p)) for p in parts), 0, 0, 0)
    columns: dict[str, Any] = {part: i for i, part in enumerate(parts) if i}
    return LexiconSource(words, Fields([0], **columns))
