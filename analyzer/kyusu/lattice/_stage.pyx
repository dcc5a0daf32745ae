"""The base of every stage. pipeline/stages.py lists them."""

from kyusu.lattice._line cimport Line
from kyusu.lattice._path cimport Path


cdef class Stage:
    def __init__(self, Line line not None):
        self.tables = line.tables
        self.line = line

    cdef int prepare(self) except -1 nogil:
        return 0

    cdef int run(self, Path path) except -1 nogil:
        return 0


cdef class PythonStage(Stage):
    """A stage whose `edit` is written in Python, and so holds the GIL."""

    def edit(self, path):
        raise NotImplementedError

    cdef int run(self, Path path) except -1 nogil:
        with gil:
            self.edit(path)
        return 0
