"""Read annotated corpora of any format into one `Corpus`."""

import itertools
import os
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from kyusu.collector import paused_collector
from kyusu.corpus.cabocha import Reader, with_chunks
from kyusu.corpus.columns import read_chasen, read_mecab, read_unidic
from kyusu.corpus.conllu import read_conllu
from kyusu.corpus.detection import detect_format, list_files
from kyusu.corpus.inline import read_bars, read_tagged, read_words
from kyusu.corpus.jsonl import read_json
from kyusu.corpus.knp import read_knp
from kyusu.corpus.kytea import read_kytea
from kyusu.corpus.layouts import find_fields
from kyusu.corpus.markup import Finding, MarkupError, markup_in_lines, markup_in_words
from kyusu.corpus.pool import Pool, peek
from kyusu.corpus.spacing import restore_spaces
from kyusu.corpus.types import Corpus, Sentence, Word, tag_indexes
from kyusu.errors import DataError, OptionError, StrPath
from kyusu.text.reading import Decoding, read_lines
from kyusu.text.streams import display_name


class _Format(NamedTuple):
    read: Reader
    # The layouts that its features can have, tried in turn by their width. None is any.
    layouts: tuple[str, ...] | None = ()
    records_spaces: bool = False


_FORMATS = {
    "mecab": _Format(with_chunks(read_mecab), None),
    "cabocha": _Format(with_chunks(read_mecab), None),
    "chasen": _Format(with_chunks(read_chasen), ("ipadic", "universal")),
    "unidic": _Format(with_chunks(read_unidic), None),
    "knp": _Format(read_knp, ("juman",), records_spaces=True),
    "conllu": _Format(read_conllu, ("universal",), records_spaces=True),
    "tagged": _Format(read_tagged),
    "kytea": _Format(read_kytea),
    "words": _Format(read_words),
    "bars": _Format(read_bars),
    "json": _Format(read_json, None, records_spaces=True),
}
FORMATS = tuple(_FORMATS)
_CHECKED_SENTENCES = 200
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
    if format is not None and format not in _FORMATS:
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
            found, read = _read_file(path, format, encoding, pool)
            if read:
                by_format.setdefault(found, []).extend(read)
                sentences += read
                if sum(len(sentence.words) for sentence in read) >= _TELLING_WORDS:
                    files.append(_describe(found, read))
        if not sentences:
            raise DataError("the corpus holds no sentences", display_name(given[0]))
        for name, part in by_format.items():
            # Words between bars have their spaces as tokens, unless none has been kept.
            has_spaces = name == "bars" and any(word.space_after for word in _words(part))
            if not _FORMATS[name].records_spaces and not has_spaces:
                restore_spaces(part, _sample(part))
        parts = [_describe(name, part) for name, part in by_format.items()]
        _check_alike(files)
        _check_alike(parts)
        pool.pad(sentences)
    widest = max(parts, key=lambda part: sum(i is not None for i in vars(part.fields).values()))
    return Corpus(sentences, widest.fields, parts[0].format)


def _read_file(
    path: StrPath, format: str | None, encoding: str | None, pool: Pool
) -> tuple[str, list[Sentence]]:
    """Return the format and the sentences. A format that is given is not doubted."""
    name = display_name(path)
    head, lines = peek(read_lines(path, Decoding(encoding)))
    found = format or detect_format(head)
    sentences = _FORMATS[found].read(lines, name, pool)
    if format:
        return found, list(sentences)
    _refuse(markup_in_lines(head, found), name, found)
    first = list(itertools.islice(sentences, _CHECKED_SENTENCES))
    if first:
        _refuse(markup_in_words(first, head, found), name, found)
    return found, [*first, *sentences]


def _refuse(finding: Finding | None, name: str, format: str) -> None:
    if finding:
        raise MarkupError(
            f"this looks like {finding.what} ({finding.example[:40]!r}), which is no corpus format "
            f"of Kyusu's; convert it, or give --format {format} to read it as it is",
            name,
            finding.line,
        )


def _words(sentences: Iterable[Sentence]) -> Iterator[Word]:
    return itertools.chain.from_iterable(sentence.words for sentence in sentences)


def _sample(sentences: list[Sentence]) -> list[Word]:
    return list(_words(sentences[:: len(sentences) // _SAMPLE_SENTENCES + 1]))


def _describe(format: str, sentences: list[Sentence]) -> Corpus:
    return Corpus(sentences, find_fields(_sample(sentences), _FORMATS[format].layouts), format)


def _check_alike(parts: list[Corpus]) -> None:
    for first, part in itertools.pairwise(parts):
        ours, theirs = ((tag_indexes(p.fields), p.fields.lemma) for p in (first, part))
        readings = {first.fields.reading, part.fields.reading} - {None}
        if ours != theirs or len(readings) > 1:
            raise DataError(
                f"its tags ({part.format}, {len(theirs[0])} parts) are not laid out as those of "
                f"{first.sentences[0].path} ({first.format}, {len(ours[0])} parts); "
                "give files of one kind",
                part.sentences[0].path,
            )
