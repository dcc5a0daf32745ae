"""What the beam parser knows of each word."""

cimport cython
from libc.stdint cimport uint32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memcmp, memset, strlen

from kyusu._native cimport reserve
from kyusu.classify._atoms cimport (
    CASE, CHOSEN, LOWER, MAX_CHARS, N_ATOMS, TOP, VERB_FORM, WORD, Describer, hash_text
)
from kyusu.lattice._line cimport Line
from kyusu.lattice._path cimport Path, Token
from kyusu.lexicon._lexicon cimport Text, address_of
from kyusu.text._hashing cimport hash_chars, mix, mix3

from array import array

from kyusu.classify._atoms import ATOM_NAMES
from kyusu.errors import OptionError

cdef enum:
    BUCKET = 8  # entries, which fill a cache line
    MEAN_LOAD = 5
    # An entry is the top of a word's hash over its cluster: the path to it from the root of a
    # binary tree of clusters, first step lowest.
    PATH_BITS = 20
    PATH_MASK = (1 << PATH_BITS) - 1
    BROAD_MASK = 0x3F

WORD_ATOM_NAMES = (*ATOM_NAMES[:CHOSEN], "class", "cluster", "broad_cluster")


@cython.final
cdef class Words:
    def __init__(self, Line line, file, agreeing, uint64_t used):
        check_agreeing(agreeing)
        self.describer = Describer(line)
        self.used = used & (<uint64_t>1 << CHOSEN) - 1 | 1 << LOWER | 1 << CASE | 1 << VERB_FORM
        self.agreeing_names = [f"{name}=".encode() for name in agreeing]
        self.n_agreeing = len(agreeing)
        for i in range(self.n_agreeing):
            self.agreeing[i] = <bytes>self.agreeing_names[i]
        if "beam.clusters" in file:
            entries = file.array("beam.clusters", "Q")
            self.n_buckets = len(entries) // BUCKET
            if self.n_buckets == 0:
                raise file.damaged("its word clusters are empty")
            self.clusters = <const uint64_t*>address_of(entries)

    def __dealloc__(self):
        free(self.rows)

    cdef int describe(self, Path path) except -1 nogil:
        cdef uint64_t atoms[N_ATOMS]
        cdef uint64_t* row
        cdef const Token* token
        cdef size_t i, k
        cdef uint32_t cluster
        reserve(&self.rows, &self.capacity, (path.n_tokens + 1) * ROW_SIZE, sizeof(uint64_t))
        memset(self.rows, 0, ROW_SIZE * sizeof(uint64_t))
        memset(atoms, 0, sizeof(atoms))
        for i in range(path.n_tokens):
            token, row = path.tokens + i, self.rows + (i + 1) * ROW_SIZE
            self.describer.describe_token(token, self.used, atoms)
            # No value of a word may be 0, which is that of no word.
            for k in range(<size_t>CHOSEN):
                row[k] = atoms[k] + 1
            row[<int>CLASS] = mix3(atoms[<int>TOP], atoms[<int>CASE], atoms[<int>VERB_FORM])
            cluster = self.cluster_of(atoms[<int>WORD]) or self.cluster_of(atoms[<int>LOWER])
            row[<int>CLUSTER], row[<int>BROAD_CLUSTER] = cluster + 1, (cluster & BROAD_MASK) + 1
            row[<int>AGREEING] = 0
            for k in range(self.n_agreeing if token.own != NULL else 0):
                row[<int>AGREEING] |= value_in(token.own.feats, self.agreeing[k]) << 8 * k
        return 0

    cdef uint32_t cluster_of(self, uint64_t word) noexcept nogil:
        """Return 0 for a word that has none."""
        if self.clusters == NULL:
            return 0
        cdef uint64_t key = mix(0, word)
        cdef const uint64_t* bucket = self.clusters + (key & PATH_MASK) % self.n_buckets * BUCKET
        cdef size_t i
        for i in range(BUCKET):
            if bucket[i] >> PATH_BITS == key >> PATH_BITS:
                return bucket[i] & PATH_MASK
        return 0


cdef uint64_t value_in(Text feats, const char* prefix) noexcept nogil:
    """Return a hash from 1 to 255 of the feature that starts with `prefix`, or else 0."""
    cdef uint32_t n_bytes = strlen(prefix), start = 0, end
    for end in range(feats.n_bytes + 1 if feats.start != NULL else 0):
        if end == feats.n_bytes or feats.start[end] == c"|":
            if end - start > n_bytes and memcmp(feats.start + start, prefix, n_bytes) == 0:
                return hash_text(Text(feats.start + start, end - start)) % 255 + 1
            start = end + 1
    return 0


def check_agreeing(names):
    if len(names) > MAX_AGREEING:
        raise OptionError(f"agreeing takes at most {MAX_AGREEING} features")


def cluster_table(dict paths):
    """Return the section for these words' clusters. A full bucket keeps those that came first."""
    cdef size_t n_buckets = len(paths) // MEAN_LOAD + 1, bucket, i
    cdef uint64_t[::1] entries = array("Q", bytes(8 * BUCKET * n_buckets))
    cdef uint32_t chars[MAX_CHARS]
    cdef uint64_t key
    for word, path in paths.items():
        for i in range(min(len(word), MAX_CHARS)):
            chars[i] = ord(word[i])
        key = mix(0, hash_chars(chars, len(word)))
        bucket = (key & PATH_MASK) % n_buckets * BUCKET
        for i in range(bucket, bucket + BUCKET):
            if entries[i] == 0:
                entries[i] = key >> PATH_BITS << PATH_BITS | <uint64_t>(path & PATH_MASK)
                break
    return entries.base
