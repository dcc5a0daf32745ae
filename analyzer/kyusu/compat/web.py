"""Every node of a sentence, linked as MeCab links them."""

import itertools
import struct
from collections import defaultdict
from collections.abc import Iterable
from typing import TYPE_CHECKING

from kyusu.compat._chain import EDGE_FORMAT, Chain
from kyusu.compat._node import Node, node_at, words_of

if TYPE_CHECKING:
    from kyusu.compat._node import _Word


class Path:
    """The step from one node to the next. Its `cost` includes the word on the right."""

    __slots__ = ("_left", "_right", "_web", "cost", "lnext", "prob", "rnext")

    def __init__(self, web: "Web", left: int, right: int, cost: int, prob: float) -> None:
        self._web, self._left, self._right = web, left, right
        self.cost, self.prob = cost, prob
        self.lnext: Path | None = None  # the next step into the same node
        self.rnext: Path | None = None  # the next step out of the same node

    @property
    def lnode(self) -> Node | None:
        return self._web.node(self._left)

    @property
    def rnode(self) -> Node | None:
        return self._web.node(self._right)


class Web:
    """Nodes go by id, and positions count bytes. `whole` has every word, in the order of `-a`.

    It holds no `Node`, because the garbage collector cannot see a cycle that passes through one.
    """

    def __init__(self, whole: Chain, best: Chain, edges: bytes) -> None:
        whole.is_loose = True
        words = words_of(whole)
        self._ids = dict(words)
        self._places = {id: (whole, index) for index, (_, id) in enumerate(words)}
        for index, (word, _) in enumerate(words_of(best)):
            if word in self._ids:
                self._places[self._ids[word]] = best, index
        self._beginning: dict[int, list[int]] = defaultdict(list)
        self._ending: dict[int, list[int]] = defaultdict(list)
        self._list_by_position(words)
        self._next_beginning = _successors(self._beginning.values())
        self._next_ending = _successors(self._ending.values())
        self._first_paths: dict[tuple[int, bool], Path] = {}
        self._link_paths(edges)

    def _list_by_position(self, words: "list[tuple[_Word, int]]") -> None:
        (_, bos), *inner, ((size, *_), eos) = words
        for (origin, *_), id in inner:
            self._beginning[origin].append(id)
        self._beginning[size] = [eos]
        for (_, end, *_), id in reversed(inner):
            self._ending[end].append(id)
        # White space at the end of the text lies after the end of the sentence.
        self._ending[max(self._ending, default=0)].insert(0, eos)
        self._ending[0] = [bos]

    def _link_paths(self, edges: bytes) -> None:
        for left, right, cost, probability in struct.iter_unpack(EDGE_FORMAT, edges):
            if left in self._places:
                path = Path(self, left, right, cost, probability)
                path.lnext, path.rnext = self.first_path(right, False), self.first_path(left, True)
                self._first_paths[right, False] = self._first_paths[left, True] = path

    def node(self, id: int | None) -> Node | None:
        return node_at(*self._places[id]) if id in self._places else None

    def id_of(self, word: "_Word") -> int:
        """A word that a stage has made after the search is not in the lattice, and gets -1."""
        return self._ids.get(word, -1)

    def first_beginning(self, position: int) -> Node | None:
        return self.node(next(iter(self._beginning.get(position, ())), None))

    def first_ending(self, position: int) -> Node | None:
        return self.node(next(iter(self._ending.get(position, ())), None))

    def begins_with(self, id: int) -> Node | None:
        return self.node(self._next_beginning.get(id))

    def ends_with(self, id: int) -> Node | None:
        return self.node(self._next_ending.get(id))

    def first_path(self, id: int, is_outwards: bool) -> Path | None:
        return self._first_paths.get((id, is_outwards))


def _successors(lists: Iterable[list[int]]) -> dict[int, int]:
    return dict(itertools.chain.from_iterable(map(itertools.pairwise, lists)))
