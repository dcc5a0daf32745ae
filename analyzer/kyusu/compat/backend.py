"""What MeCab, fugashi and natto have in common: an opened dictionary, and one text's analysis."""

import importlib
import shlex
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

from kyusu.compat import constants as c
from kyusu.compat._chain import SEPARATOR, Chain, EdgeWriter, Separated
from kyusu.compat._node import Node, locate
from kyusu.compat._runner import Runner, as_c_string
from kyusu.compat.mecab_config import FLAGS, parse_arguments
from kyusu.compat.mecab_options import Mecab
from kyusu.compat.web import Web
from kyusu.errors import OptionError
from kyusu.output._template import TemplateWriter
from kyusu.output._writer import Writer
from kyusu.output.mecab import DEFAULT_PARTS, compile_parts
from kyusu.pipeline._worker import Mode
from kyusu.pipeline.spans import read_partial

MAX_PATHS = 512  # in one printed list, as in MeCab
DEFAULT_THETA = 0.75
UNIDIC = ("unidic", "unidic_lite")
_PROGRAM_ONLY = ("output", "dictionary-info", "dump-config", "version", "help")
_PLAIN_PARTS = {**DEFAULT_PARTS, "unknown": DEFAULT_PARTS["node"], "bos": "", "eon": ""}
_BEYOND_BEST_PATH = c.MECAB_NBEST | c.MECAB_PARTIAL | c.MECAB_MARGINAL_PROB | c.MECAB_ALL_MORPHS
_EDGES = EdgeWriter()

# As `Constraints.set_spans` takes them.
Span = tuple[int, int, str | Literal[False] | None]


def installed_folder(packages: Sequence[str]) -> str | None:
    """Return the dictionary of the first of these packages that is installed."""
    for name in packages:
        try:
            return str(importlib.import_module(name).DICDIR)
        except ImportError:
            continue
    return None


def split_arguments(arguments: str, packages: Sequence[str] = ()) -> list[str]:
    """Split as a shell would. The first of `packages` that is installed is the default."""
    if not isinstance(arguments, str):
        raise TypeError(f"expected the options as one str, not {type(arguments).__name__}")
    folder = installed_folder(packages)
    defaults = ["-r", str(Path(folder, "mecabrc")), "-d", folder] if folder else []
    return [*defaults, *shlex.split(arguments)]


def failure(arguments: str, error: Exception) -> RuntimeError:
    return RuntimeError(f"Failed initializing MeCab: {error}\narguments: {arguments}")


class Format:
    """How a tagger prints. `parts` are its templates, if it has any."""

    def __init__(self, writer: Writer, parts: dict[str, str] | None) -> None:
        self.writer = writer
        self.by_path = Separated(writer)
        self._parts = None if parts == _PLAIN_PARTS else parts

    @cached_property
    def by_node(self) -> Writer | None:
        if self._parts is None:
            return None
        parts = {name: text + SEPARATOR for name, text in self._parts.items() if name != "eon"}
        return TemplateWriter(compile_parts(parts))

    def of_node(self, node: Node) -> str:
        """MeCab prints a single node through templates only, and else gives an empty string."""
        chain, index = locate(node)
        return "" if self.by_node is None else chain.analysis.nodes(chain, self.by_node)[index]


PLAIN_FORMAT = Format(TemplateWriter(compile_parts(_PLAIN_PARTS)), None)


class Backend(Runner):
    """A dictionary, opened as MeCab's options say. It never changes, so threads share it."""

    def __init__(self, arguments: Sequence[str], space_penalty: bool = False) -> None:
        given = parse_arguments(arguments).values
        for flag in FLAGS:
            if flag.name in _PROGRAM_ONLY and flag.name in given:
                raise OptionError(f"-{flag.letter} (--{flag.name}) is for the mecab program only")
        self._recipe = list(arguments), space_penalty
        self.options = options = Mecab(arguments, space_penalty=space_penalty)
        super().__init__(options.engine, options.writer())
        self.format = Format(self.writer, options.templates())
        self.request = (
            c.MECAB_ONE_BEST
            | c.MECAB_NBEST * (options.n_best > 1 or options.lattice_level >= 1)
            | c.MECAB_PARTIAL * options.partial
            | c.MECAB_MARGINAL_PROB * options.marginals
            | c.MECAB_ALL_MORPHS * options.all_words
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return Backend, self._recipe

    def is_plain(self, request: int) -> bool:
        """Tell whether `parse` and `best_chain` can serve a request. They know nothing of theta."""
        return not (request & _BEYOND_BEST_PATH or self.writer.needs_marginals)

    def analysis_of(self, text: str, best: Chain) -> "Analysis":
        analysis = Analysis(self, text, None, c.MECAB_ONE_BEST, DEFAULT_THETA)
        analysis.best = best
        return analysis

    def analyze(self, text: str, request: int, theta: float | None = None) -> "Analysis":
        text, spans = as_c_string(text), None
        if request & c.MECAB_PARTIAL:
            text, spans = self.read_partial(text)
        return Analysis(self, text, spans, request, theta or self.options.theta)

    def read_partial(self, annotated: str) -> tuple[str, list[Span]]:
        """Return the text and the spans of the lines before the first `EOS`."""
        blocks = read_partial(filter(None, annotated.split("\n")), self.engine.settings)
        text, spans = next(blocks, ("", []))
        return text, list(spans)


class Analysis:
    """One text under one request. Each view of it is made by a search of its own, when needed.

    Rank 0 is the best path, or with MECAB_ALL_MORPHS every word. The n-best list starts at rank 1.
    """

    def __init__(
        self, backend: Backend, text: str, spans: list[Span] | None, request: int, theta: float
    ) -> None:
        self._backend = backend
        self._text = text
        self._spans = spans
        self._request = request
        self._theta = theta
        self._listed: list[Chain] = []
        self._n_sought = 0
        self._printed: dict[tuple[Writer, int, bool], list[str]] = {}

    def _mode(self, n_best: int = 0, all_words: bool = False) -> Mode:
        return Mode(
            n_best=n_best,
            all_words=not n_best and (all_words or self._request & c.MECAB_ALL_MORPHS != 0),
            marginals=self._request & c.MECAB_MARGINAL_PROB != 0,
            theta=self._theta,
            as_mecab=True,
        )

    def _chains(self, mode: Mode) -> list[Chain]:
        return self._backend.chains(self._text, self._spans, mode, self)

    @cached_property
    def best(self) -> Chain:
        return self._chains(self._mode())[0]

    @cached_property
    def web(self) -> Web:
        mode = self._mode(all_words=True)
        edges = b""
        if self._request & (c.MECAB_NBEST | c.MECAB_MARGINAL_PROB):
            edges = self._backend.render_bytes(self._text, self._spans, _EDGES, mode)
        return Web(self._chains(mode)[0], self.best, edges)

    def listed(self, n_paths: int) -> list[Chain]:
        """Return the first paths of the n-best list."""
        if n_paths > self._n_sought == len(self._listed):
            # Doubling keeps the work linear for those who ask for one path after another.
            n_sought = max(n_paths, 2 * self._n_sought)
            self._listed, self._n_sought = self._chains(self._mode(n_sought)), n_sought
        return self._listed[:n_paths]

    def chain(self, rank: int) -> Chain | None:
        if rank == 0:
            return self.best
        if rank > len(self._listed):
            self.listed(rank)
        return self._listed[rank - 1] if rank <= len(self._listed) else None

    def printed(self, writer: Writer, n_best: int = 0) -> str:
        return self._backend.render(self._text, self._spans, writer, self._mode(n_best))

    def _pieces(self, writer: Writer, n_best: int, all_words: bool = False) -> list[str]:
        key = writer, n_best, all_words
        if key not in self._printed:
            mode = self._mode(n_best, all_words)
            output = self._backend.render(self._text, self._spans, writer, mode)
            self._printed[key] = output.split(SEPARATOR)
        return self._printed[key]

    def path(self, rank: int, format: Format) -> str:
        """Print a path that `chain` has found. Rank -1 is what closes an n-best list."""
        pieces = self._pieces(format.by_path, self._n_sought if rank else 0)
        return pieces[rank - 1 if rank > 0 else rank]

    def nodes(self, chain: Chain, by_node: Writer) -> list[str]:
        """Print each node of one of this analysis's chains."""
        if chain.rank == 0:
            return self._pieces(by_node, 0, chain.is_loose)
        first = sum(earlier.size for earlier in self._listed[: chain.rank - 1])
        return self._pieces(by_node, self._n_sought)[first : first + chain.size]
