"""Word bigrams: the one part of a connection's cost that depends on more than states."""

cimport cython
from libc.math cimport exp, log1p
from libc.stdint cimport int64_t, uint32_t, uint64_t

from kyusu.lexicon._lexicon cimport address_of
from kyusu.text._hashing cimport hash_chars

from array import array


@cython.final
cdef class Pairs:
    def __init__(self, file, double theta):
        self.file = file
        slots = file.array("pairs", "Q")
        if len(slots).bit_count() != 1 or not 1e-6 < theta < 1e6:
            raise file.damaged("its table of word bigrams has the wrong size")
        self.slots = <const uint64_t*>address_of(slots)
        self.mask = len(slots) - 1
        for gap in range(N_DISCOUNTS):
            self.discounts[gap] = <int>(log1p(exp(-theta * gap)) / theta + 0.5)


def word_keys(list surfaces, const int64_t[::1] tags):
    """Return what the search knows each word by. The sentence boundary is "" with tag 0."""
    cdef uint32_t[::1] chars
    keys = array("Q")
    for i, surface in enumerate(surfaces):
        chars = array("I", [*map(ord, surface), 0])
        keys.append(word_key(hash_chars(&chars[0], len(surface)), tags[i]))
    return keys


def pack_pairs(const uint64_t[::1] befores, const uint64_t[::1] afters, const int64_t[::1] costs):
    cdef size_t n_slots = 1 << (3 * len(costs)).bit_length(), i, probe
    cdef uint64_t wanted
    table = array("Q", [0]) * n_slots
    cdef uint64_t[::1] slots = table
    for i in range(len(costs)):
        wanted = pair_hash(befores[i], afters[i])
        probe = wanted & n_slots - 1
        while slots[probe]:
            probe = probe + 1 & n_slots - 1
        slots[probe] = wanted << COST_BITS | min(max(costs[i], 0), COST_MASK)
    return table
