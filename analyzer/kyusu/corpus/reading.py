"""Read annotated corpora of any format into one `Corpus`."""

import contextlib
import gc
import itertools
import os
from collections.abc import Callable, Iterable, Iterator

from kyusu.corpus.columns import read_chasen, read_mecab
from kyusu.corpus.conllu import read_conllu
from kyusu.corpus.detection import detect_format, is_spaced, list_files
from kyusu.corpus.inline import read_tagged, read_words
from kyusu.corpus.jsonl import read_json
from kyusu.corpus.knp import read_knp
from kyusu.corpus.layouts import format_fields
from kyusu.corpus.pool import Lines, Pool
from kyusu.corpus.types import Corpus, Sentence, Word, tag_indexes
from kyusu.errors import DataError, OptionError, StrPath
from kyusu.text.reading import Decoding, read_lines
from kyusu.text.streams import display_name

_READERS: dict[str, Callable[[Lines, str, Pool], Iterator[Sentence]]] = {
    "mecab": read_mecab,
    "chasen": read_chasen,
    "knp": read_knp,
    "conllu": read_conllu,
    "tagged": read_tagged,
    "words": read_words,
    "json": read_json,
}
FORMATS = tuple(_READERS)
_RECORDS_SPACES = ("knp", "conllu", "json")
_SAMPLE_LINES = 200
_SAMPLE_SENTENCES = 2000
# A smaller file does not show its layout surely enough to be refused for it.
_TELLING_WORDS = 100


CorpusSource = Corpus | StrPath | Iterable[StrPath]


def load_corpus(source: CorpusSource, format: str | None, encoding: str | None) -> Corpus:
    """Read files, or pass on a corpus that is read already."""
    if isinstance(source, Corpus):
        return source
    return read_corpus(source, format=format, encoding=encoding)


def read_corpus(
    paths: StrPath | Iterable[StrPath], *, format: str | None = None, encoding: str | None = None
) -> Corpus:
    """Read files and folders, compressed or not. `format` is one of FORMATS, or None to detect it.

    Files may differ in format if their tags are laid out alike.
    """
    if format is not None and format not in _READERS:
        raise OptionError(f"unknown corpus format {format!r}; choose from {', '.join(FORMATS)}")
    given = [paths] if isinstance(paths, str | os.PathLike) else list(paths)
    if not given:
        raise OptionError("no corpus was given")
    pool = Pool()
    by_format: dict[str, list[Sentence]] = {}
    files: list[Corpus] = []
    sentences: list[Sentence] = []
    with paused_collector():
        for path in list_files(given):
            lines = read_lines(path, Decoding(encoding))
            head = list(itertools.islice(lines, _SAMPLE_LINES))
            found = format or detect_format([line for _, line in head])
            if read := list(
                _READERS[found](itertools.chain(head, lines), display_name(path), pool)
            ):
                by_format.setdefault(found, []).extend(read)
                sentences += read
                if sum(len(sentence.words) for sentence in read) >= _TELLING_WORDS:
                    files.append(Corpus(read, format_fields(found, _sample(read)), found))
        if not sentences:
            raise DataError("the corpus holds no sentences", display_name(given[0]))
        parts = [_describe(name, part) for name, part in by_format.items()]
        _check_alike(files)
        _check_alike(parts)
        pool.pad(sentences)
    widest = max(parts, key=lambda part: sum(i is not None for i in vars(part.fields).values()))
    return Corpus(sentences, widest.fields, parts[0].format)


@contextlib.contextmanager
def paused_collector() -> Iterator[None]:
    """Words form no cycles, and collecting while millions are made would double the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _words(sentences: Iterable[Sentence]) -> Iterator[Word]:
    return itertools.chain.from_iterable(sentence.words for sentence in sentences)


def _sample(sentences: list[Sentence]) -> list[Word]:
    return list(_words(sentences[:: len(sentences) // _SAMPLE_SENTENCES + 1]))


def _describe(format: str, sentences: list[Sentence]) -> Corpus:
    sample = _sample(sentences)
    if format not in _RECORDS_SPACES and is_spaced(sample):
        for word in _words(sentences):
            word.space_after = True
    return Corpus(sentences, format_fields(format, sample), format)


def _check_alike(parts: list[Corpus]) -> None:
    for first, part in itertools.pairwise(parts):
        ours, theirs = ((tag_indexes(p.fields), p.fields.lemma) for p in (first, part))
        if ours != theirs:
            raise DataError(
                f"its tags ({part.format}, {len(theirs[0])} parts) are not laid out as those of "
                f"{first.sentences[0].path} ({first.format}, {len(ours[0])} parts); "
                "give files of one kind",
                part.sentences[0].path,
            )
