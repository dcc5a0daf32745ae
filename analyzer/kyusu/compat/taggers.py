"""The `Tagger` and the `Model` of mecab-python3."""

import threading
from dataclasses import dataclass
from typing import Any, ClassVar, NoReturn, overload

from kyusu.compat import constants as c
from kyusu.compat._node import Node, node_at
from kyusu.compat.backend import (
    MAX_PATHS,
    UNIDIC,
    Analysis,
    Backend,
    failure,
    split_arguments,
)
from kyusu.compat.lattice import (
    BAD_PATH_COUNT,
    Lattice,
    c_size,
    c_string,
    checked_request,
    checked_theta,
    missing,
)
from kyusu.compat.mecab_options import MECAB_VERSION
from kyusu.errors import KyusuError


@dataclass
class DictionaryInfo:
    filename: str | None = None
    charset: str | None = None
    size: int = 0
    type: int = 0
    lsize: int = 0
    rsize: int = 0
    version: int = 0
    next: "DictionaryInfo | None" = None


class _Opened:
    """A subclass may name other packages for the default dictionary, and obey Korean's penalty."""

    _packages: ClassVar[tuple[str, ...]] = UNIDIC
    _space_penalty: ClassVar[bool] = False

    def _open(self, arguments: str) -> None:
        try:
            backend = Backend(split_arguments(arguments, self._packages), self._space_penalty)
        except KyusuError as error:
            raise failure(arguments, error) from error
        self._start(backend)

    def _start(self, backend: Backend) -> None:
        self._backend = backend

    def dictionary_info(self) -> DictionaryInfo:
        """Describe the system dictionary. `next` leads to the user's."""
        infos = [DictionaryInfo(*info) for info in self._backend.options.dictionaries()]
        for index, info in enumerate(infos[1:]):
            infos[index].next = info
        return infos[0]

    @staticmethod
    def version() -> str:
        """The version of MeCab that this stands for."""
        return MECAB_VERSION


class _PerThread(threading.local):
    """What a tagger remembers between calls. A pickle holds none of it."""

    what = ""
    lattice: Lattice | None = None  # of `parseNBestInit`

    def __reduce__(self) -> tuple[Any, ...]:
        return _PerThread, ()


class Tagger(_Opened):
    """Takes MeCab's options as one string. Threads can share one, and it can be pickled."""

    def __init__(self, rawargs: str = "") -> None:
        self._open(rawargs)

    def _start(self, backend: Backend) -> None:
        self._backend = backend
        self._local = _PerThread()
        self.set_theta(backend.options.theta)
        self.set_request_type(backend.request | c.MECAB_ALLOCATE_SENTENCE)

    def _analyze(self, text: str, request: int = 0) -> Analysis:
        return self._backend.analyze(c_string(text), self._request | request, self._theta)

    @overload
    def parse(self, text: str) -> str: ...
    @overload
    def parse(self, text: Lattice | None) -> bool: ...
    def parse(self, text: Any) -> str | bool:
        """Print the analysis of a text, which is one sentence; or fill in a `Lattice`."""
        if self._is_plain and isinstance(text, str):
            try:
                return self._backend.parse(text)
            except UnicodeEncodeError:
                pass  # The slow way words the error.
        if isinstance(text, Lattice | None):
            return text is not None and text._parse(self._backend)
        return self._analyze(text).printed(self._backend.writer)

    def parseToString(self, text: str, length: int = 0) -> str:
        """Parse the first `length` bytes."""
        return self.parse(c_string(text).encode()[: c_size(length)].decode(errors="ignore"))

    def parseToNode(self, text: str) -> Node:
        """Return the start of the sentence. `next` leads through its words, to its end."""
        if self._is_plain:
            try:
                return node_at(self._backend.best_chain(text), 0)
            except UnicodeEncodeError:
                pass  # The slow way words the error.
        return node_at(self._analyze(text).best, 0)

    def formatNode(self, node: Node) -> str:
        return self._backend.format.of_node(node)

    def parseNBest(self, n: int, text: str) -> str | None:
        if not 1 <= c_size(n) <= MAX_PATHS:
            self._local.what = BAD_PATH_COUNT
            return None
        return self._analyze(text).printed(self._backend.writer, n)

    def parseNBestInit(self, text: str) -> bool:
        """Start an n-best list, which `next` and `nextNode` then read, in this thread."""
        self._local.lattice = lattice = _lattice_of(self._backend)
        lattice.set_sentence(text)
        lattice.set_request_type(self._request | c.MECAB_NBEST)
        lattice.set_theta(self._theta)
        return lattice._parse(self._backend)

    def next(self) -> str | None:
        lattice = self._local.lattice
        return lattice.toString() if lattice and lattice.next() else None

    def nextNode(self) -> Node | None:
        lattice = self._local.lattice
        return lattice.bos_node() if lattice and lattice.next() else None

    def what(self) -> str:
        """Why the last call in this thread failed."""
        return self._local.what

    def request_type(self) -> int:
        return self._request

    def set_request_type(self, request_type: int) -> None:
        self._request = checked_request(request_type)
        self._is_plain = self._backend.is_plain(request_type)

    def _switch(self, bit: int, is_on: bool) -> None:
        if not isinstance(is_on, bool):
            raise TypeError(f"expected True or False, not {is_on!r}")
        self.set_request_type(self._request & ~bit | bit * is_on)

    def partial(self) -> bool:
        return self._request & c.MECAB_PARTIAL != 0

    def set_partial(self, partial: bool) -> None:
        self._switch(c.MECAB_PARTIAL, partial)

    def all_morphs(self) -> bool:
        return self._request & c.MECAB_ALL_MORPHS != 0

    def set_all_morphs(self, all_morphs: bool) -> None:
        self._switch(c.MECAB_ALL_MORPHS, all_morphs)

    def lattice_level(self) -> int:
        if self._request & c.MECAB_MARGINAL_PROB:
            return 2
        return 1 if self._request & c.MECAB_NBEST else 0

    def set_lattice_level(self, level: int) -> None:
        """As in MeCab, a level adds to the request and takes nothing away."""
        bits = {0: c.MECAB_ONE_BEST, 1: c.MECAB_NBEST, 2: c.MECAB_MARGINAL_PROB}
        self.set_request_type(self._request | bits.get(level, 0))

    def theta(self) -> float:
        return self._theta

    def set_theta(self, theta: float) -> None:
        self._theta = checked_theta(theta)


class Model(_Opened):
    """A dictionary that several taggers and lattices share."""

    _tagger: ClassVar[type[Tagger]] = Tagger

    def __init__(self, rawargs: str = "", error_check: bool = False) -> None:
        """`error_check` asks for an error that gives its cause, which every error here does."""
        self._open(rawargs)

    def createTagger(self) -> Tagger:
        tagger = self._tagger.__new__(self._tagger)
        tagger._start(self._backend)
        return tagger

    def createLattice(self) -> Lattice:
        """Unlike `Lattice()`, this one prints in the model's format."""
        return _lattice_of(self._backend)

    def transition_cost(self, rcAttr: int, lcAttr: int) -> int:
        """The cost of a step from a word with this right id to one with this left id."""
        file = self._backend.engine.file
        rows, columns = (file.array(f"matrix.{side}_map", "H") for side in ("right", "left"))
        cell = rows[c_size(rcAttr)] * file.json("matrix")["left_ids"] + columns[c_size(lcAttr)]
        return int(file.array("matrix.costs", "h")[cell])

    def lookup(self, begin: str, end: str, lattice: Lattice) -> NoReturn:
        missing("Model.lookup", "parse a Lattice, and read begin_nodes(0)")

    def swap(self, model: "Model") -> NoReturn:
        missing("Model.swap", "make new taggers from the other model")


def _lattice_of(backend: Backend) -> Lattice:
    lattice = Lattice()
    lattice._format = backend.format
    return lattice
