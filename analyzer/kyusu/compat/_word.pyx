"""The nodes of fugashi."""

cimport cython
from cpython.unicode cimport PyUnicode_Substring

from kyusu.compat._chain cimport Chain, Item, Memo
from kyusu.lattice._path cimport UNKNOWN


@cython.no_gc
cdef class Node:
    """A word. Lengths count bytes of UTF-8."""

    cdef Chain chain
    cdef const Item* item
    cdef Memo wrapped
    cdef object kept_surface
    cdef object kept_feature
    cdef object kept_space

    def __init__(self):
        raise TypeError("nodes come from calling a tagger")

    @property
    def surface(self):
        if self.kept_surface is None:
            item = item_of(self)
            self.kept_surface = PyUnicode_Substring(self.chain.text, item.start, item.end)
        return self.kept_surface

    @surface.setter
    def surface(self, str surface):
        self.kept_surface = surface

    @property
    def feature(self):
        if self.kept_feature is None:
            item = item_of(self)
            self.kept_feature = self.wrapped.get(item)
        return self.kept_feature

    @property
    def feature_raw(self):
        item = item_of(self)
        return self.chain.rows.get(item)

    @property
    def white_space(self):
        """The white space that was skipped before the word."""
        if self.kept_space is not None:
            return self.kept_space
        item = item_of(self)
        return PyUnicode_Substring(self.chain.text, item.origin, item.start)

    @white_space.setter
    def white_space(self, str space):
        self.kept_space = space

    @property
    def length(self):
        return item_of(self).end_byte - self.item.start_byte

    @property
    def rlength(self):
        return item_of(self).end_byte - self.item.origin_byte

    @property
    def posid(self):
        return self.item.ids.pos if item_of(self).ids else 0

    @property
    def char_type(self):
        return item_of(self).category

    @property
    def stat(self):
        return item_of(self).status

    @property
    def is_unk(self):
        return item_of(self).status == UNKNOWN

    def __repr__(self):
        return self.surface


@cython.no_gc
cdef class UnidicNode(Node):
    @property
    def pos(self):
        """The four levels of the part of speech, with commas between them."""
        return "{},{},{},{}".format(*self.feature[:4])


cdef inline const Item* item_of(Node node) except NULL:
    if node.item == NULL:
        raise TypeError("nodes come from calling a tagger")
    return node.item


def nodes_of(Chain chain not None, Memo wrapped not None, bint is_unidic):
    """Return the words of a chain. `wrapped` makes each one's `feature`."""
    cdef list nodes = [None] * (chain.size - 2)
    cdef Node node
    cdef Py_ssize_t i
    for i in range(chain.size - 2):
        node = UnidicNode.__new__(UnidicNode) if is_unidic else Node.__new__(Node)
        node.chain, node.item, node.wrapped = chain, chain.items + i + 1, wrapped
        nodes[i] = node
    return nodes
