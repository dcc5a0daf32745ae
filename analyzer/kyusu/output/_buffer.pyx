"""A growing run of output bytes that Python can write without a copy."""

cimport cython
from cpython.buffer cimport PyBuffer_FillInfo
from libc.stdlib cimport free


@cython.final
cdef class Buffer:
    def __cinit__(self):
        put(self, NULL, 0)

    def __dealloc__(self):
        free(self.data)

    def __getbuffer__(self, Py_buffer* view, int flags):
        PyBuffer_FillInfo(view, self, self.data, self.size, True, flags)
