"""The node of mecab-python3."""

cimport cython
from cpython.unicode cimport PyUnicode_Substring

from kyusu.compat._chain cimport Chain, Item, Memo

# What a node is of until it is given a word, so that no way of making one can crash.
cdef Item NOTHING
cdef Chain NOWHERE = Chain()
NOWHERE.text, NOWHERE.rows, NOWHERE.is_loose = "", Memo(str, False), True


@cython.final
@cython.no_gc
@cython.freelist(16)
cdef class Node:
    """A word, or the start or the end of a sentence. Lengths count bytes of UTF-8."""

    cdef Chain chain
    cdef Item* item

    def __cinit__(self):
        self.chain, self.item = NOWHERE, &NOTHING

    def __init__(self):
        raise TypeError("nodes come from a Tagger or a Lattice")

    @property
    def next(self):
        if self.chain.is_loose or self.item == self.chain.items + self.chain.size - 1:
            return None
        return make_node(self.chain, self.item + 1)

    @property
    def prev(self):
        if self.chain.is_loose:
            return self.chain.analysis.web.node(self.item.previous)
        return None if self.item == self.chain.items else make_node(self.chain, self.item - 1)

    @property
    def surface(self):
        return PyUnicode_Substring(self.chain.text, self.item.start, self.item.end)

    @property
    def feature(self):
        return self.chain.rows.get(self.item)

    @property
    def length(self):
        return self.item.end_byte - self.item.start_byte

    @property
    def rlength(self):
        """The length with the white space before the word."""
        return self.item.end_byte - self.item.origin_byte

    @property
    def lcAttr(self):
        return self.item.ids.left if self.item.ids else 0

    @property
    def rcAttr(self):
        return self.item.ids.right if self.item.ids else 0

    @property
    def posid(self):
        return self.item.ids.pos if self.item.ids else 0

    @property
    def char_type(self):
        return self.item.category

    @property
    def stat(self):
        return self.item.status

    @property
    def isbest(self):
        return self.item.is_best

    @property
    def wcost(self):
        return self.item.cost

    @property
    def cost(self):
        """The cost of the best path from the start of the sentence, this word included."""
        return self.item.total

    @property
    def alpha(self):
        return self.item.alpha

    @property
    def beta(self):
        return self.item.beta

    @property
    def prob(self):
        return self.item.probability

    @prob.setter
    def prob(self, float probability):
        self.item.probability = probability

    # The first use of any of the next five searches the sentence again, and keeps every node.

    @property
    def id(self):
        return self.chain.analysis.web.id_of(word_of(self.item))

    @property
    def bnext(self):
        """The next node that begins where this one does."""
        return self.chain.analysis.web.begins_with(self.id)

    @property
    def enext(self):
        """The next node that ends where this one does."""
        return self.chain.analysis.web.ends_with(self.id)

    @property
    def lpath(self):
        return self.chain.analysis.web.first_path(self.id, False)

    @property
    def rpath(self):
        return self.chain.analysis.web.first_path(self.id, True)

    def __eq__(self, other):
        if not isinstance(other, Node):
            return NotImplemented
        cdef Node node = other
        return self.chain.analysis is node.chain.analysis and (
            word_of(self.item) == word_of(node.item)
        )

    def __hash__(self):
        return hash(word_of(self.item))

    def __repr__(self):
        return f"<Node {self.surface!r} {self.feature!r}>"


cdef inline Node make_node(Chain chain, Item* item):
    cdef Node node = Node.__new__(Node)
    node.chain, node.item = chain, item
    return node


cdef tuple word_of(const Item* item):
    """Return what is the same for one word in every search of its sentence."""
    return item.origin_byte, item.end_byte, item.status, <size_t>item.ids


def node_at(Chain chain not None, Py_ssize_t index):
    if not 0 <= index < chain.size:
        raise IndexError(index)
    return make_node(chain, chain.items + index)


def locate(Node node not None):
    """Return a node's chain, and its index there."""
    return node.chain, node.item - node.chain.items


def words_of(Chain chain not None):
    """Return (origin, end, status, entry) and the number in the search, for each node."""
    cdef Py_ssize_t i
    return [(word_of(chain.items + i), chain.items[i].node) for i in range(chain.size)]
