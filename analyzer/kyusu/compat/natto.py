"""natto-py's interface: `from kyusu.compat import natto` stands for `import natto`."""

import os
import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, Self

from kyusu.compat import constants as c
from kyusu.compat._node import Node, node_at
from kyusu.compat._runner import as_c_string
from kyusu.compat.backend import MAX_PATHS, Analysis, Backend, Span
from kyusu.compat.mecab_config import FLAGS, parse_arguments
from kyusu.compat.mecab_options import MECAB_VERSION
from kyusu.compat.mecab_options import DictionaryInfo as Header
from kyusu.errors import KyusuError

__all__ = [
    "DictionaryInfo",
    "MeCab",
    "MeCabError",
    "MeCabNode",
    "OptionParse",
    "splitter_support",
    "string_support",
]
__version__ = "1.0.1"  # of the natto-py that this stands for
__version_info__ = (1, 0, 1)

# The options that natto-py takes, by the names that its dictionaries of options have.
_FLAGS = {flag.name.replace("-", "_"): flag for flag in FLAGS if flag.letter not in "DPovh"}
_TYPES: dict[str, Callable[[str], Any]] = {"": bool, "INT": int, "FLOAT": float}
# What is taken off the ends of results. A full-width space is a word, and stays.
_BLANKS = f" {os.linesep}"
_NODE_FIELDS = {"nodeid": "id", "lcattr": "lcAttr", "rcattr": "rcAttr"} | {
    name: name
    for names in (
        ("prev", "next", "enext", "bnext", "rpath", "lpath", "length", "rlength", "posid"),
        ("char_type", "isbest", "alpha", "beta", "prob", "wcost", "cost"),
    )
    for name in names
}

# A piece of text, and whether a pattern has matched it.
_Piece = tuple[str, bool]


class MeCabError(Exception):
    """What every failure here raises."""


class DictionaryInfo:
    SYS_DIC, USR_DIC, UNK_DIC = c.MECAB_SYS_DIC, c.MECAB_USR_DIC, c.MECAB_UNK_DIC

    def __init__(self, dptr: Header, filepath: str, charset: str) -> None:
        self.ptr, self.filepath, self.charset = dptr, filepath, charset
        self.size, self.type, self.version = dptr.size, dptr.type, dptr.version
        self.lsize, self.rsize = dptr.lsize, dptr.rsize
        self.next: Header | None = None

    def is_sysdic(self) -> bool:
        return self.type == self.SYS_DIC

    def is_usrdic(self) -> bool:
        return self.type == self.USR_DIC

    def is_unkdic(self) -> bool:
        return self.type == self.UNK_DIC

    def __repr__(self) -> str:
        return f"<DictionaryInfo {self.filepath!r} charset={self.charset} type={self.type}>"


class MeCabNode:
    """A word or the end of a sentence. Fields other than these are read from `ptr` on demand."""

    NOR_NODE, UNK_NODE = c.MECAB_NOR_NODE, c.MECAB_UNK_NODE
    BOS_NODE, EOS_NODE, EON_NODE = c.MECAB_BOS_NODE, c.MECAB_EOS_NODE, c.MECAB_EON_NODE

    def __init__(self, nptr: Node, surface: str, feature: str) -> None:
        self.ptr, self.surface, self.feature, self.stat = nptr, surface, feature, nptr.stat

    def __getattr__(self, name: str) -> Any:
        if name not in _NODE_FIELDS:
            raise AttributeError(f"'MeCabNode' object has no attribute {name!r}")
        return getattr(self.ptr, _NODE_FIELDS[name])

    def is_nor(self) -> bool:
        return self.stat == self.NOR_NODE

    def is_unk(self) -> bool:
        return self.stat == self.UNK_NODE

    def is_bos(self) -> bool:
        return self.stat == self.BOS_NODE

    def is_eos(self) -> bool:
        return self.stat == self.EOS_NODE

    def is_eon(self) -> bool:
        return self.stat == self.EON_NODE

    def __repr__(self) -> str:
        return f'<MeCabNode stat={self.stat}, surface="{self.surface}", feature="{self.feature}">'


class OptionParse:
    """Turns MeCab's options from a string into a dictionary, and back."""

    def __init__(self, envch: str) -> None:
        self._encoding = envch

    def parse_mecab_options(self, options: str | dict[str, Any] | None) -> dict[str, Any]:
        """A string is split at white space, and its quotes are dropped."""
        given = _from_string(options) if isinstance(options, str) else options or {}
        if unknown := given.keys() - _FLAGS.keys():
            raise ValueError(f"unrecognized arguments: {' '.join(sorted(unknown))}")
        parsed: dict[str, Any] = {
            name: value.decode(self._encoding) if isinstance(value, bytes) else value
            for name in _FLAGS
            if (value := given.get(name)) or value == ""
        }
        if not 1 <= parsed.get("nbest", 1) <= MAX_PATHS:
            raise ValueError("Invalid N value")
        return parsed

    def build_options_str(self, options: dict[str, Any]) -> bytes:
        return " ".join(_to_arguments(options)).encode(self._encoding)


def _from_string(options: str) -> dict[str, Any]:
    line = parse_arguments(re.sub("['\"]", "", word) for word in options.split())
    given: dict[str, Any] = dict.fromkeys(line.files)
    for key, value in line.values.items():
        name = key.replace("-", "_")
        given[name] = _TYPES.get(_FLAGS[name].argument, str)(value) if name in _FLAGS else value
    return given


def _to_arguments(options: dict[str, Any]) -> list[str]:
    return [
        f"--{flag.name}={options[name]}" if flag.argument else f"--{flag.name}"
        for name, flag in _FLAGS.items()
        if name in options and (flag.argument or options[name])
    ]


def string_support(enc: str) -> tuple[Callable[[bytes], str], Callable[[str], bytes]]:
    """Return a decoder and an encoder."""
    return (lambda data: data.decode(enc)), (lambda text: text.encode(enc))


def splitter_support() -> tuple[Callable[..., Iterator[_Piece]], Callable[..., list[_Piece]]]:
    """Return the functions that cut a text at one pattern, and at several."""
    return _cut, lambda text, patterns: [
        (piece, pattern is not None) for piece, pattern in _cut_at_each(text, patterns)
    ]


def _cut(text: str, pattern: str | re.Pattern[str]) -> Iterator[_Piece]:
    """As in natto-py, each piece loses the white space at its ends."""
    done = 0
    for match in re.finditer(pattern, text):
        if match.start() > done:
            yield text[done : match.start()].strip(), False
        yield match[0].strip(), True
        done = match.end()
    if done < len(text):
        yield text[done:].strip(), False


def _cut_at_each(text: str, patterns: Iterable[str]) -> list[tuple[str, str | None]]:
    """Return each piece with the pattern that matched it. An earlier pattern comes first."""
    pieces: list[tuple[str, str | None]] = [(text.strip(), None)]
    for pattern in patterns:
        earlier, pieces = pieces, []
        for piece, matched_by in earlier:
            if matched_by is None and piece:
                pieces += [(part, pattern if hit else None) for part, hit in _cut(piece, pattern)]
            else:
                pieces.append((piece, matched_by))
    return pieces


def _constrain(text: str, boundaries: Any, features: Any) -> tuple[str, list[Span]]:
    if boundaries is not None:
        if not isinstance(boundaries, str | re.Pattern):
            raise MeCabError("boundary_constraints must be re or str")
        pieces = [(piece, hit, None) for piece, hit in _cut(text, boundaries)]
    else:
        if not isinstance(features, tuple):
            raise MeCabError("feature_constraints must be tuple")
        wanted = dict(features)
        cut = _cut_at_each(text, wanted)
        pieces = [(piece, key is not None, wanted.get(key)) for piece, key in cut]
    spans: list[Span] = []
    start = 0
    for piece, is_token, row in pieces:
        if is_token:
            spans.append((start, start + len(piece), row))
        start += len(piece)
    return "".join(piece for piece, _, _ in pieces), spans


class MeCab:
    """Takes MeCab's options as a string or a dictionary. Can be shared by threads, and pickled."""

    MECAB_PATH = "MECAB_PATH"
    MECAB_CHARSET = "MECAB_CHARSET"
    MECAB_LATTICE_ONE_BEST = c.MECAB_ONE_BEST
    MECAB_LATTICE_NBEST = c.MECAB_NBEST
    MECAB_LATTICE_PARTIAL = c.MECAB_PARTIAL
    MECAB_LATTICE_MARGINAL_PROB = c.MECAB_MARGINAL_PROB
    MECAB_LATTICE_ALTERNATIVE = c.MECAB_ALTERNATIVE
    MECAB_LATTICE_ALL_MORPHS = c.MECAB_ALL_MORPHS
    MECAB_LATTICE_ALLOCATE_SENTENCE = c.MECAB_ALLOCATE_SENTENCE
    MECAB_ANY_BOUNDARY = c.MECAB_ANY_BOUNDARY
    MECAB_TOKEN_BOUNDARY = c.MECAB_TOKEN_BOUNDARY
    MECAB_INSIDE_TOKEN = c.MECAB_INSIDE_TOKEN
    version = MECAB_VERSION
    libpath = __file__

    def __init__(self, options: str | dict[str, Any] | None = None, *, debug: bool = False) -> None:
        try:
            self.options = OptionParse("utf-8").parse_mecab_options(options)
            arguments = _to_arguments(self.options)
            # natto-py runs on the system's library, which for a Korean dictionary is mecab-ko.
            self._backend = Backend(arguments, space_penalty=True)
        except (KyusuError, ValueError) as error:
            raise MeCabError(f"Could not initialize MeCab: {error}") from error
        self._n_best = n_best if (n_best := self.options.get("nbest", 1)) > 1 else 0
        self._is_plain = self._backend.is_plain(self._backend.request)

    @property
    def dicts(self) -> list[DictionaryInfo]:
        """The system dictionary, and then each of the user's."""
        headers = self._backend.options.dictionaries()
        dicts = [DictionaryInfo(h, str(Path(h.filename).absolute()), h.charset) for h in headers]
        for info, following in zip(dicts, headers[1:], strict=False):
            info.next = following
        return dicts

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        """There is nothing to close, and nodes stay valid."""

    def parse(
        self,
        text: str,
        *,
        as_nodes: bool = False,
        boundary_constraints: str | re.Pattern[str] | None = None,
        feature_constraints: tuple[tuple[str, str], ...] | None = None,
    ) -> Any:
        """Return what MeCab prints, or with `as_nodes` an iterator of `MeCabNode`.

        Each match of `boundary_constraints` is one token. `feature_constraints` has pairs of a
        pattern and the features that its matches must have.
        """
        if not isinstance(text, str):
            wrong = "to parse cannot be None" if text is None else "should be of type str"
            raise MeCabError(f"Text {wrong}")
        if "partial" in self.options and not text.endswith("\n"):
            raise MeCabError("Partial-parsing requires new-line char at end of text")
        backend = self._backend
        if boundary_constraints is not None or feature_constraints is not None:
            text, spans = _constrain(as_c_string(text), boundary_constraints, feature_constraints)
            analysis = Analysis(backend, text, spans, backend.request, backend.options.theta)
        elif self._is_plain and not as_nodes:
            return backend.parse(text).strip(_BLANKS)
        else:
            analysis = backend.analyze(text, backend.request)
        if as_nodes:
            return self._nodes(analysis)
        return analysis.printed(backend.writer, self._n_best).strip(_BLANKS)

    def _nodes(self, analysis: Analysis) -> Iterator[MeCabNode]:
        is_formatted = self.options.keys() & {"output_format_type", "node_format"}
        for chain in analysis.listed(self._n_best) if self._n_best else [analysis.best]:
            for index in range(1, chain.size):
                node = node_at(chain, index)
                feature = self._backend.format.of_node(node) if is_formatted else node.feature
                yield MeCabNode(node, node.surface.strip(_BLANKS), feature.strip(_BLANKS))

    def __repr__(self) -> str:
        return f"<MeCab options={self.options}, dicts={self.dicts}, version={self.version}>"
