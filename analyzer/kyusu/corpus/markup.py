"""Tell a file that is no corpus of a known format, whose markup would else pass for words."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from kyusu import data
from kyusu.corpus.inline import bar_marks
from kyusu.corpus.spacing import unspaced_script
from kyusu.corpus.types import Sentence
from kyusu.errors import DataError


class MarkupError(DataError):
    """A file was refused for its looks. Naming a format reads it all the same."""


class Finding(NamedTuple):
    what: str  # completes "this looks like"
    example: str
    line: int


# What a file is, how its lines look, and the share of them that must look so.
_LINE_KINDS = [
    ("XML or HTML", r"\A\s*<(?:\?xml|!(?i:doctype)|(?i:html)[ >])", 0.0),
    ("XML or HTML", r"""</[A-Za-z][\w:.-]*>|<[A-Za-z][\w:.-]*(?: +[\w:-]+=[^\s>]| ?/>)""", 0.2),
    ("bracketed trees", r"\A\s*(?:\( ?)*\([^\s()]+ +(?:\([^\s()]+[ (]|[^\s()]+\))", 0.5),
    ("bracketed phrases", r"(?:\A| )\[[A-Z]{1,5} .*\]", 0.5),
    ("JSON or a program's list", r"""\A\s*[\[{(]*(["']).*?(?<! )\1(?:[\])}]*,|[:\])}])""", 0.5),
    ("JSON or a program's list", r"""\A +(?:[\[\]{}]|".*"),?$""", 0.5),
    ("a table", r"\A\|(?: ?:?-{3,}:? ?\|)+$", 0.0),
]
_LISTINGS = [
    ("the lattice that `-O dump` lists", r"\A\d+ BOS \S+ 0 0 ", 0.0),
    ("the lattice that `-O em` lists", r"\A[UB]\t[^\t]+\t[^\t]+\t\d\.\d{6}$", 0.5),
    ("the lattice that `-O chasen-d` lists", r"\A\[morph\(\d+,\d+,\d+,", 0.0),
    ("the lattice that `-O chasen-v` lists", r"\A[* ] *\d+ +\d+ +\d+ +-?\d+ [^\t]*\t", 0.5),
    ("the lattice that `jumanpp -s` lists", r"\A-\t\d+\t[\d;]+\t\d+\t\d+\t", 0.5),
]
_MAX_LINE = 2000  # the characters of a line that are looked at
_MIN_ROWS = 3
_MIN_LABELLED = 8
_CHARACTER_LABEL = re.compile(r"[BIMES](?:[-_]\w+)?")
_ATTACHED_STOP = re.compile(r"[^\W\d_]{2}[,;!?]$")
_ATTACHED_PERIOD = re.compile(r"[^\W\d_]{3}\.$")
_JOINED_MORPHEMES = re.compile(r"/[A-Z]+\+[^/]+/[A-Z]")


def markup_in_lines(head: Sequence[str], format: str) -> Finding | None:
    """Look at the first lines of a file, before they are read as `format`."""
    lines = [
        (n, line[:_MAX_LINE]) for n, line in enumerate(head, 1) if line.strip() not in ("", "EOS")
    ]
    if format == "bars":
        lines = [(number, bar_marks().sub("", line)) for number, line in lines]
    for what, pattern, share in _LISTINGS + _LINE_KINDS * (not _is_analysis(head, format)):
        found = [(number, line) for number, line in lines if re.search(pattern, line)]
        if len(found) > share * len(lines):
            return Finding(what, found[0][1].strip(), found[0][0])
    if format == "words" and _is_csv([line for _, line in lines]):
        return Finding("CSV", lines[0][1], lines[0][0])
    if format in ("tagged", "kytea"):
        found = [(number, line) for number, line in lines if _JOINED_MORPHEMES.search(line)]
        if 2 * len(found) > len(lines):
            return Finding("morphemes joined by +", found[0][1], found[0][0])
    return None


def _is_analysis(head: Sequence[str], format: str) -> bool:
    """The words of an analyzer's output may be anything, as its input may be a web page."""
    if format in ("mecab", "chasen"):
        return "EOS" in head
    return format in ("unidic", "knp", "conllu", "json")


def _is_csv(lines: Sequence[str]) -> bool:
    for delimiter in ",;":
        tight = re.compile(rf"""[^\s\d]{delimiter}[\w"*]|[\w"]{delimiter}[^\s\d]""")
        rows = [next(csv.reader([x], delimiter=delimiter)) for x in lines if tight.search(x)]
        n_alike = max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)
        n_fitting = max(n_alike, sum(len(row) > 3 for row in rows))
        if 5 * n_fitting > 4 * len(lines) and (len(lines) > 1 or " " not in lines[0]):
            return True
    return False


def markup_in_words(
    sentences: Sequence[Sentence], head: Sequence[str], format: str
) -> Finding | None:
    """Look at the first sentences of a file, as they were read."""
    if _is_analysis(head, format):
        return _character_labels(sentences)
    checks = [_unsplit_tags, _numbered_rows, _character_labels]
    if format in ("words", "bars"):
        checks.append(_columns)
    # `-O wakati` ends each line with a space, and may print a long run as one unknown word.
    if not all(line.endswith(" ") for line in head if line):
        checks += [_unsegmented, _untokenized]
    return next(filter(None, (check(sentences) for check in checks)), None)


def _find(sentences: Iterable[Sentence], test: Callable[[str], object]) -> list[tuple[str, int]]:
    return [(w.surface, s.line) for s in sentences for w in s.words if test(w.surface)]


def _n_words(sentences: Iterable[Sentence]) -> int:
    return sum(len(sentence.words) for sentence in sentences)


def _unsplit_tags(sentences: Sequence[Sentence]) -> Finding | None:
    tag = data.load("corpora")["tag"]
    pattern = re.compile(rf".[-/_|#\\:^=+@~,／(（<\[{{](?:{tag})[)）>\]}}]?(?:$|[/_|,])|\w/$")
    found = _find(sentences, pattern.search)
    if len(found) > max(_n_words(sentences) / 2, 1):
        return Finding("words with tags or marks still on them", *found[0])
    found = _find(sentences, re.compile(r"[^:]*[^\W\d]/\w").match)
    if len(found) > max(_n_words(sentences) / 2, 1):
        return Finding("words with slashes between them", *found[0])
    return None


def _numbered_rows(sentences: Sequence[Sentence]) -> Finding | None:
    """The first column was taken for the word."""
    found = _find(sentences, str.isdigit)
    has_tags = all(sentence.words[0].features for sentence in sentences)
    if has_tags and len(found) >= max(0.9 * _n_words(sentences), _MIN_ROWS):
        return Finding("a table whose first column is a number", *found[0])
    return None


def _character_labels(sentences: Sequence[Sentence]) -> Finding | None:
    words = [word for sentence in sentences for word in sentence.words]
    if len(words) < _MIN_LABELLED or any(len(w.surface) > 1 or not w.features for w in words):
        return None
    labels = {word.features[0] for word in words}
    if len(labels) > 1 and all(map(_CHARACTER_LABEL.fullmatch, labels)):
        example = f"{words[0].surface} {words[0].features[0]}"
        return Finding("characters labelled with their place in a word", example, sentences[0].line)
    return None


def _columns(sentences: Sequence[Sentence]) -> Finding | None:
    """A word a line, with its tags after spaces."""
    width, count = Counter(len(sentence.words) for sentence in sentences).most_common(1)[0]
    rows = [sentence for sentence in sentences if len(sentence.words) == width]
    is_tag = re.compile(data.load("corpora")["tag"]).fullmatch
    if count < max(0.9 * len(sentences), _MIN_ROWS):
        return None
    for column in range(1, width):
        tags = [row.words[column].surface for row in rows if is_tag(row.words[column].surface)]
        if 2 * len(tags) > count and len(set(tags)) > 1:
            example = " ".join(word.surface for word in rows[0].words)
            return Finding("a word a line, with no tab before its tags", example, rows[0].line)
    return None


def _unsegmented(sentences: Sequence[Sentence]) -> Finding | None:
    table = data.load("corpora")
    found = []
    n_letters = n_suspect = 0
    for sentence in sentences:
        for word in sentence.words:
            scripts = list(filter(None, map(unspaced_script, word.surface)))
            size = sum(1 / table["unspaced"][script] for script in scripts)
            has_stop = len(scripts) > 1 and word.surface[-1] in table["unspaced_stops"]
            n_letters += len(scripts)
            if has_stop or size > (0.99 if len(sentence.words) == 1 else 1.5):
                n_suspect += len(scripts)
                found.append((word.surface, sentence.line))
    if 5 * n_suspect > 2 * n_letters and 8 * len(found) > _n_words(sentences):
        return Finding("text that is not split into words", *found[0])
    return None


def _untokenized(sentences: Sequence[Sentence]) -> Finding | None:
    found = _find(sentences, _ATTACHED_STOP.search)
    ends = [(sentence.words[-1].surface, sentence.line) for sentence in sentences]
    found += [end for end in ends if _ATTACHED_PERIOD.search(end[0])]
    n_apart = len(_find(sentences, ",.;!?".__contains__))
    if len(found) >= max(_MIN_ROWS, 3 * n_apart, _n_words(sentences) / 50):
        return Finding("text whose punctuation is not split from its words", *found[0])
    return None
