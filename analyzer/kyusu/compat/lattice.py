"""The `Lattice` of mecab-python3: a sentence, what is asked of it, and then its analysis."""

import itertools
import math
import operator
from array import array
from typing import NoReturn

from kyusu.compat import constants as c
from kyusu.compat._chain import Chain
from kyusu.compat._node import Node, node_at
from kyusu.compat._runner import as_c_string
from kyusu.compat.backend import (
    DEFAULT_THETA,
    MAX_PATHS,
    PLAIN_FORMAT,
    Analysis,
    Backend,
    Format,
    Span,
)

BAD_PATH_COUNT = f"nbest size must be 1 <= nbest <= {MAX_PATHS}"


def c_string(text: str) -> str:
    """mecab-python3 takes a text with a lone surrogate for one of the wrong type."""
    try:
        return as_c_string(text)
    except UnicodeEncodeError as error:
        raise TypeError(f"the text cannot be written as UTF-8: {error}") from None


def c_size(number: int) -> int:
    if operator.index(number) < 0:
        raise OverflowError(f"expected a number from 0, not {number}")
    return number


def c_float(number: float) -> float:
    return array("f", [number])[0]


def checked_theta(theta: float) -> float:
    if not 0 < c_float(theta) < math.inf:
        raise ValueError(f"theta must be a number above 0, not {theta!r}")
    return c_float(theta)


def checked_request(request: int) -> int:
    if request & c.MECAB_ALTERNATIVE:
        missing("MECAB_ALTERNATIVE", "use MECAB_NBEST or MECAB_ALL_MORPHS")
    return request


def missing(name: str, remedy: str) -> NoReturn:
    raise NotImplementedError(f"Kyusu does not have {name}; {remedy}")


class Lattice:
    """For one thread at a time. Positions count bytes of UTF-8."""

    _format: Format = PLAIN_FORMAT

    def __init__(self) -> None:
        self._request = c.MECAB_ONE_BEST
        self._what = ""
        self.clear()

    def clear(self) -> None:
        self._sentence: str | None = None
        self._size = 0
        self._theta, self._z = DEFAULT_THETA, 0.0
        self._boundaries: dict[int, int] = {}
        self._features: dict[int, str] = {}
        self._analysis: Analysis | None = None
        self._rank = 0  # of the path in hand

    # The sentence and the request

    def set_sentence(self, sentence: str) -> None:
        """Start on another sentence. Constraints and theta are forgotten; the request is not."""
        sentence = c_string(sentence)
        self.clear()
        self._sentence, self._size = sentence, len(sentence.encode())
        self._request |= c.MECAB_ALLOCATE_SENTENCE

    def sentence(self) -> str | None:
        return self._sentence

    def size(self) -> int:
        return self._size

    def is_available(self) -> bool:
        return self._sentence is not None

    def request_type(self) -> int:
        return self._request

    def has_request_type(self, request_type: int) -> bool:
        return self._request & request_type != 0

    def set_request_type(self, request_type: int) -> None:
        self._request = checked_request(request_type)

    def add_request_type(self, request_type: int) -> None:
        self._request |= checked_request(request_type)

    def remove_request_type(self, request_type: int) -> None:
        self._request &= ~request_type

    def theta(self) -> float:
        return self._theta

    def set_theta(self, theta: float) -> None:
        self._theta = checked_theta(theta)

    def Z(self) -> float:
        """The log of the summed weights of all paths, under MECAB_MARGINAL_PROB."""
        return self._z

    def set_Z(self, z: float) -> None:
        self._z = float(z)

    def what(self) -> str:
        """Why the last call failed."""
        return self._what

    def set_what(self, what: str) -> None:
        self._what = c_string(what)

    # Constraints

    def has_constraint(self) -> bool:
        return bool(self._boundaries)

    def boundary_constraint(self, position: int) -> int:
        return self._boundaries.get(c_size(position), c.MECAB_ANY_BOUNDARY)

    def feature_constraint(self, position: int) -> str | None:
        return self._features.get(c_size(position))

    def set_boundary_constraint(self, position: int, kind: int) -> None:
        if kind not in (c.MECAB_ANY_BOUNDARY, c.MECAB_TOKEN_BOUNDARY, c.MECAB_INSIDE_TOKEN):
            raise ValueError(f"{kind!r} is no kind of boundary")
        self._boundaries[c_size(position)] = kind

    def set_feature_constraint(self, begin: int, end: int, features: str | None) -> None:
        """Make these bytes one token, whose features start so; `*` matches anything."""
        begin, end = c_size(begin), min(c_size(end), self._size)
        if begin < end and features is not None:
            self._features[begin] = c_string(features)
            self._boundaries |= dict.fromkeys(range(begin, end), c.MECAB_INSIDE_TOKEN)
            self._boundaries[begin] = self._boundaries[end] = c.MECAB_TOKEN_BOUNDARY

    def _take_annotation(self, backend: Backend, annotated: str) -> None:
        sentence, spans = backend.read_partial(annotated)
        theta, offsets = self._theta, _byte_offsets(sentence)
        self.set_sentence(sentence)
        self._theta = theta
        self._boundaries[0] = c.MECAB_TOKEN_BOUNDARY
        for start, end, features in spans:
            self._boundaries[offsets[end]] = c.MECAB_TOKEN_BOUNDARY
            self.set_feature_constraint(offsets[start], offsets[end], features or None)

    def _spans(self, sentence: str) -> list[Span]:
        offsets = _byte_offsets(sentence)
        for position in self._boundaries.keys() - offsets:
            if self._boundaries[position] == c.MECAB_TOKEN_BOUNDARY and position < self._size:
                raise ValueError(f"the boundary at byte {position} is inside a character")
        kinds = list(map(self.boundary_constraint, offsets))
        spans: list[Span] = []
        end = 0
        for start, kind in enumerate(kinds[:-1]):
            if start < end or kind == c.MECAB_ANY_BOUNDARY:
                continue
            if kind == c.MECAB_INSIDE_TOKEN:
                spans.append((start, start, False))
                continue
            features, end = self._features.get(offsets[start]), start
            if features is not None:
                end += 1
                while kinds[end] == c.MECAB_INSIDE_TOKEN:
                    end += 1
            spans.append((start, end, features))
        return spans

    # The analysis

    def _parse(self, backend: Backend) -> bool:
        if self._sentence is None:
            return False
        if self._request & c.MECAB_PARTIAL:
            self._take_annotation(backend, self._sentence)
        spans = None
        if self._boundaries:
            self._boundaries[0] = self._boundaries[self._size] = c.MECAB_TOKEN_BOUNDARY
            spans = self._spans(self._sentence)
        self._analysis = Analysis(backend, self._sentence, spans, self._request, self._theta)
        self._rank = 0
        if self._request & c.MECAB_MARGINAL_PROB:
            best = self._analysis.best
            self._z = node_at(best, best.size - 1).alpha
        return True

    def _chain(self) -> Chain | None:
        return self._analysis.chain(self._rank) if self._analysis else None

    def bos_node(self) -> Node | None:
        chain = self._chain()
        return node_at(chain, 0) if chain else None

    def eos_node(self) -> Node | None:
        chain = self._chain()
        return node_at(chain, chain.size - 1) if chain else None

    def begin_nodes(self, position: int) -> Node | None:
        """The first node that begins here, with any white space. `bnext` leads to the others."""
        return self._analysis.web.first_beginning(c_size(position)) if self._analysis else None

    def end_nodes(self, position: int) -> Node | None:
        """The first node that ends here. `enext` leads to the others."""
        return self._analysis.web.first_ending(c_size(position)) if self._analysis else None

    def next(self) -> bool:
        """Go on to the next path of the n-best list; the first call gives its first."""
        if not self._request & c.MECAB_NBEST:
            self._what = "MECAB_NBEST request type is not set"
            return False
        if self._analysis is None or self._analysis.chain(self._rank + 1) is None:
            return False
        self._rank += 1
        return True

    def toString(self, node: Node | None = None) -> str | None:
        """Print the path in hand, or one node."""
        if node is None:
            return self._analysis.path(self._rank, self._format) if self._analysis else None
        if self._format is PLAIN_FORMAT:
            return f"{node.surface}\t{node.feature}"
        return self._format.of_node(node)

    def enumNBestAsString(self, n: int) -> str | None:
        """Print the next `n` paths."""
        if not 1 <= c_size(n) <= MAX_PATHS:
            self._what = BAD_PATH_COUNT
            return None
        first = self._rank + 1
        while self._rank + 1 < first + n and self.next():
            pass
        if self._analysis is None or self._rank == 0:
            return ""
        ranks = *range(first, self._rank + 1), -1
        return "".join(self._analysis.path(rank, self._format) for rank in ranks)

    def newNode(self) -> NoReturn:
        missing("Lattice.newNode", "nodes come from parsing")

    def set_result(self, result: str) -> NoReturn:
        missing("Lattice.set_result", "parse the result under MECAB_PARTIAL")


def _byte_offsets(text: str) -> list[int]:
    return list(itertools.accumulate((len(char.encode()) for char in text), initial=0))
