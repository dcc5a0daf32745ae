"""Run one text at a time through an engine, for any number of threads."""

from cpython.memoryview cimport PyMemoryView_GET_BUFFER
from cpython.unicode cimport PyUnicode_DATA, PyUnicode_GET_LENGTH, PyUnicode_KIND, PyUnicode_READ
from libc.stdint cimport uint8_t

from kyusu.compat._chain cimport Chain, Memo
from kyusu.compat._decoding cimport decode

from kyusu.compat._chain import ChainWriter
from kyusu.pipeline._worker import Mode

cdef object BEST_PATH = Mode()
cdef object CHAINS = ChainWriter()


cdef class Runner:
    """A subclass gives `analysis_of`, which chains call."""

    cdef readonly object engine
    cdef readonly object writer
    cdef Memo rows
    # A worker keeps what it has printed of each entry only while its writer stays the same.
    cdef list idle_printers
    cdef list idle_others

    def __init__(self, engine, writer):
        self.engine = engine
        self.writer = writer
        self.rows = Memo(str)
        self.idle_printers = []
        self.idle_others = [engine.new_worker()]

    def parse(self, text):
        """Return the best path as the writer prints it."""
        return self.render(as_c_string(text), None, self.writer, BEST_PATH)

    cpdef Chain best_chain(self, text, Memo wanted=None):
        """`wanted` is what the features will be read through, if not as plain rows."""
        cdef Chain chain = self.chains(as_c_string(text), None, BEST_PATH, None)[0]
        (self.rows if wanted is None else wanted).expect(chain.items, chain.size)
        return chain

    cpdef str render(self, str text, spans, writer, mode):
        cdef list idle = self.idle_printers if writer is self.writer else self.idle_others
        worker = self.take_worker(idle)
        view = worker.render_spans(text, spans, 1, writer, mode)
        cdef const Py_buffer* output = PyMemoryView_GET_BUFFER(view)
        printed = decode(<const uint8_t*>output.buf, output.len)
        idle.append(worker)
        return printed

    def render_bytes(self, str text, spans, writer, mode):
        worker = self.take_worker(self.idle_others)
        output = bytes(worker.render_spans(text, spans, 1, writer, mode))
        self.idle_others.append(worker)
        return output

    cpdef list chains(self, str text, spans, mode, analysis):
        """Return a chain for each path that the mode asks for."""
        worker = self.take_worker(self.idle_others)
        view = worker.render_spans(text, spans, 1, CHAINS, mode)
        cdef const Py_buffer* output = PyMemoryView_GET_BUFFER(view)
        cdef const char* at = <const char*>output.buf
        cdef bint is_list = mode is not BEST_PATH and mode.n_best
        cdef list chains = []
        cdef Chain chain
        while at < <const char*>output.buf + output.len:
            chain = Chain.__new__(Chain)
            chain.text, chain.runner, chain.rows = text, self, self.rows
            chain.kept_analysis, chain.rank = analysis, (len(chains) + 1) * is_list
            at = chain.load(at)
            chains.append(chain)
        self.idle_others.append(worker)
        return chains

    cdef object take_worker(self, list idle):
        try:
            return idle.pop()
        except IndexError:
            return self.engine.new_worker()


cpdef str as_c_string(text):
    """Return what MeCab gets of a text: all before the first NUL. It must have a UTF-8 form."""
    if not isinstance(text, str):
        raise TypeError(f"expected text as str, not {type(text).__name__}")
    cdef const void* data = PyUnicode_DATA(text)
    cdef int kind = PyUnicode_KIND(text)
    cdef Py_ssize_t i
    cdef unsigned int code
    cdef bint is_odd = False
    for i in range(PyUnicode_GET_LENGTH(text)):
        code = PyUnicode_READ(kind, <void*>data, i)
        is_odd |= (code == 0) | (code >> 11 == 0xD800 >> 11)
    if is_odd or type(text) is not str:
        return str.encode(text).partition(b"\0")[0].decode()
    return text
