"""What this processor can do."""

cdef extern from "kyusu/_native.h":
    int kyusu_highest_level()


def highest_level():
    """Return the index in `simd.LEVELS` of the widest path that this build can run here."""
    return kyusu_highest_level()
