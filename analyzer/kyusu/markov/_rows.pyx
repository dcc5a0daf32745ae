"""The one step of Baum-Welch that numpy has no fast form of."""

from libc.stdint cimport int64_t


def add_rows(float[:, ::1] table, const int64_t[::1] indexes, const float[:, ::1] rows):
    """Add each row to the row of `table` that its index names."""
    cdef Py_ssize_t i, k
    with nogil:
        for i in range(rows.shape[0]):
            for k in range(rows.shape[1]):
                table[indexes[i], k] += rows[i, k]
