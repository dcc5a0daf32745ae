"""What a corpus does not say of itself: its files, its format, and whether its text has spaces."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

from kyusu.corpus.conllu import N_COLUMNS
from kyusu.corpus.knp import is_knp
from kyusu.corpus.types import Word
from kyusu.errors import DataError, StrPath
from kyusu.text.streams import STDIN

_CONLLU_ROW = re.compile(r"[0-9]+([-.][0-9]+)?\t")
_JSON_OPENING = re.compile(r'\s*(\[\s*)?\{\s*"[^"]+"\s*:')
_TAGGED = re.compile(r".+/[^/\d][^/]*")
_CORPUS_SUFFIXES = {".conllu", ".knp"}
_NOT_A_CORPUS = re.compile(r"(readme|licen[cs]e|copying|notice)(\.|$)|.*(\.md|~)$", re.IGNORECASE)
# The first words of the Unicode names of letters in scripts that are written without spaces.
_UNSPACED = ("CJK", "HIRAGANA", "KATAKANA", "HALFWIDTH", "FULLWIDTH", "IDEOGRAPHIC", "BOPOMOFO")
_UNSPACED_ALPHABETS = ("THAI", "LAO", "KHMER", "MYANMAR", "TIBETAN")


def list_files(paths: Iterable[StrPath]) -> list[StrPath]:
    """Replace each folder by the corpus files in and below it, sorted by name."""
    files: list[StrPath] = []
    for path in paths:
        if path == STDIN or not Path(path).is_dir():
            files.append(path)
            continue
        found = [
            file
            for file in sorted(Path(path).rglob("*"))
            if file.is_file()
            and not _NOT_A_CORPUS.match(file.name)
            and not any(part.startswith(".") for part in file.relative_to(path).parts)
        ]
        if not found:
            raise DataError("the folder holds no corpus files", path)
        # A treebank's folder also has its raw text and statistics.
        files += [file for file in found if _CORPUS_SUFFIXES & set(file.suffixes)] or found
    return files


def detect_format(lines: Sequence[str]) -> str:
    """Let a file's first lines vote, so that one bad line is reported and does not mislead."""
    # The reader of JSON Lines refuses other JSON, which would else pass for words.
    if _JSON_OPENING.match("".join(line[:80] for line in lines[:3])):
        return "json"
    votes = Counter(_line_format(line) for line in lines if line.strip() not in ("", "EOS"))
    n_comments = votes.pop("comment", 0)
    if votes["knp"] and any(line.startswith("# S-ID") for line in lines):
        return "knp"
    if not votes:
        return "conllu" if n_comments else "mecab"
    return votes.most_common(1)[0][0]


def _line_format(line: str) -> str:
    if line.startswith("{") and line[1:].lstrip().startswith('"') and '":' in line:
        return "json"
    columns = line.split("\t")
    if len(columns) >= N_COLUMNS - 2 and _CONLLU_ROW.match(line):
        return "conllu"
    if is_knp(line):
        return "knp"
    if line.startswith("# "):
        return "comment"
    tokens = line.split()
    if 2 * sum(bool(_TAGGED.fullmatch(token)) for token in tokens) > len(tokens):
        return "tagged"
    if len(columns) == 1 or not columns[1]:
        return "chasen" if len(columns) >= 4 and columns[3] else "words"
    return "chasen" if len(columns) >= 4 and columns[1].count(",") < 3 else "mecab"


def is_spaced(words: Iterable[Word]) -> bool:
    """Tell whether most words are in a script that puts spaces between them."""
    initials = Counter(word.surface[0] for word in words)
    balance = sum(
        -n if unicodedata.name(letter, "CJK").startswith(_UNSPACED + _UNSPACED_ALPHABETS) else n
        for letter, n in initials.items()
        if letter.isalpha()
    )
    return balance > 0
