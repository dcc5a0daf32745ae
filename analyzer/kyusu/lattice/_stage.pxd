from kyusu.lattice._line cimport Line
from kyusu.lattice._path cimport Path
from kyusu.lattice._tables cimport Tables


cdef class Stage:
    # A step that may `prepare` the line for the search, and `run` on the path after it. It sees
    # nothing of the search itself. Each worker has its own, for the scratch space. Several lines
    # may be prepared before the first is run, so `prepare` leaves what it finds in the line.
    cdef Tables tables
    cdef Line line
    cdef bint finds_path  # it is given the whole lattice, and makes the path from that
    cdef bint skips_losers  # and that lattice can do without the entries that never win
    cdef bint suits_nbest
    cdef bint suits_all_words

    cdef int prepare(self) except -1 nogil
    cdef int run(self, Path path) except -1 nogil
