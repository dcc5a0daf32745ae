"""What a corpus does not say of itself: its files and their format."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

from kyusu.corpus.chunks import is_chunk_line
from kyusu.corpus.columns import is_unidic
from kyusu.corpus.conllu import N_COLUMNS
from kyusu.corpus.inline import has_bars, tag_separator
from kyusu.corpus.knp import is_knp
from kyusu.corpus.kytea import is_kytea, is_partial
from kyusu.errors import DataError, StrPath
from kyusu.paths import in_order
from kyusu.text.streams import STDIN

_CONLLU_ROW = re.compile(r"[0-9]+([-.][0-9]+)?\t")
_JSON_OPENING = re.compile(r'\s*(\[\s*)?\{\s*"[^"]+"\s*:')
_TAGGED = re.compile(r".+/[^/\d][^/]*|.+_[A-Z][^a-z_]*")
_CONLLU_COMMENT = re.compile(r"# (\w+ =|newdoc|newpar)")
_CORPUS_SUFFIXES = {".conllu", ".knp"}
_NOT_A_CORPUS = re.compile(r"(readme|licen[cs]e|copying|notice)(\.|$)|.*(\.md|~)$", re.IGNORECASE)


def list_files(paths: Iterable[StrPath]) -> list[StrPath]:
    """Replace each folder by the corpus files in and below it, sorted by name."""
    files: list[StrPath] = []
    for path in paths:
        if path == STDIN or not Path(path).is_dir():
            files.append(path)
            continue
        found = [
            file
            for file in in_order(Path(path).rglob("*"))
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
    if any(map(is_chunk_line, lines)) and (rows := _rows_of_cabocha(lines)):
        lines = rows
    votes = Counter(_line_format(line) for line in lines if line.strip() not in ("", "EOS"))
    n_comments = votes.pop("comment", 0)
    if votes["knp"] and any(line.startswith("# S-ID") for line in lines):
        return "knp"
    if not votes and (not n_comments or "EOS" in lines):
        return "mecab"
    if not votes:
        return "conllu" if any(map(_CONLLU_COMMENT.match, lines)) else "words"
    found = votes.most_common(1)[0][0]
    if found == "inline":
        return _inline_format(lines)
    return "unidic" if found in ("mecab", "chasen") and is_unidic(lines) else found


def _rows_of_cabocha(lines: Sequence[str]) -> list[str]:
    """Return the lines of words, if they have tabs. Those of chunks look the same in KNP."""
    others = [line for line in lines if line.strip() not in ("", "EOS") and line[0] not in "*+#"]
    rows = [line for line in others if "\t" in line and not is_knp(line)]
    return rows if 2 * len(rows) > len(others) else []


def _line_format(line: str) -> str:
    if line.startswith("{") and line[1:].lstrip().startswith('"') and '":' in line:
        return "json"
    columns = line.split("\t")
    if len(columns) >= N_COLUMNS - 2 and _CONLLU_ROW.match(line) and _has_head(columns):
        return "conllu"
    if is_knp(line):
        return "knp"
    if line.startswith("# ") and len(columns) == 1:
        return "comment"
    if len(columns) == 1 or all(map(_TAGGED.fullmatch, line.split())):
        return "inline"
    if not columns[1]:
        return "chasen" if len(columns) >= 4 and any(columns[3:5]) else "inline"
    n_commas = columns[1].count(",") - columns[0].count(",")
    return "chasen" if len(columns) >= 4 and n_commas < 3 else "mecab"


def _has_head(columns: list[str]) -> bool:
    """UniDic's line for a number also starts with digits and has eight columns."""
    return len(columns) >= N_COLUMNS - 1 or columns[6] == "_" or columns[6].isdigit()


def _inline_format(lines: Sequence[str]) -> str:
    separator = tag_separator(lines)
    if is_partial(lines) or (separator in ("/", None) and is_kytea(lines)):
        return "kytea"
    return "tagged" if separator else "bars" if has_bars(lines) else "words"
