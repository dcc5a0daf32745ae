"""Decode a line into the units that the search walks, and keep the way back to its bytes."""

cimport cython
from libc.stdint cimport uint8_t, uint16_t, uint32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memset

from kyusu._native cimport NONE, resize
from kyusu.text._rewriting cimport Rewriter, Units

from kyusu.errors import OptionError


cdef extern from "unicode_tables.h" nogil:
    const uint32_t N_NFKC_KEYS
    const uint32_t N_PAIRS
    const uint32_t N_MARKS
    const uint8_t* PAGE_NUMBERS
    const uint8_t* PROPERTY_PAGES
    const uint64_t* NFKC_KEYS
    const uint16_t* NFKC_OFFSETS
    const uint32_t* NFKC_CHARS
    const uint64_t* MARK_KEYS
    const uint8_t* MARK_CLASSES
    const uint64_t* PAIR_KEYS
    const uint32_t* PAIR_CHARS


# How a character takes part in a grapheme cluster (Unicode Standard Annex 29).
cdef enum Joining:
    ORDINARY
    CONTROL
    PICTOGRAPH
    CONSONANT
    HANGUL_LV
    HANGUL_LVT
    # Every cluster of several characters holds one of the kinds from here on.
    HANGUL_L
    HANGUL_V
    HANGUL_T
    EXTEND
    JOINER
    LINKER
    SELECTOR
    REGIONAL
    PREPEND
    RETURN

cdef enum:
    JOINING_MASK = 0x0F
    CHANGED_BY_NFKC = 0x80
    LAST_CODE_POINT = 0x10FFFF
    FIRST_WIDE = 0xFF01
    N_WIDE = 94
    WIDE_TO_ASCII = 0xFEE0
    FIRST_SYLLABLE = 0xAC00
    N_SYLLABLES = 11172
    FIRST_LEAD = 0x1100
    N_LEADS = 19
    FIRST_VOWEL = 0x1161
    N_VOWELS = 21
    BEFORE_FIRST_TRAIL = 0x11A7
    N_TRAILS = 28
    # A mark moves back past at most so many others, which keeps the time linear.
    MAX_REORDERED = 30

NORMALIZATIONS = {"none": UNCHANGED, "marks": MARKS, "nfkc": NFKC}


cdef inline uint8_t properties(uint32_t code) noexcept nogil:
    return PROPERTY_PAGES[PAGE_NUMBERS[code >> 8] << 8 | code & 0xFF]


cdef inline uint32_t decode(const uint8_t* text, size_t* offset, size_t end) noexcept nogil:
    """Read one character and advance. Bytes that are not UTF-8 give some code point, safely."""
    cdef const uint8_t* at = text + offset[0]
    cdef uint32_t lead = at[0]
    if lead >> 4 == 0xE and offset[0] + 3 <= end:
        offset[0] += 3
        return (lead & 0x0F) << 12 | (at[1] & 0x3F) << 6 | at[2] & 0x3F
    if lead >> 5 == 0x6 and offset[0] + 2 <= end:
        offset[0] += 2
        return (lead & 0x1F) << 6 | at[1] & 0x3F
    if lead >= 0xF0 and offset[0] + 4 <= end:
        offset[0] += 4
        lead = (lead & 0x07) << 18 | (at[1] & 0x3F) << 12 | (at[2] & 0x3F) << 6 | at[3] & 0x3F
        return min(lead, <uint32_t>LAST_CODE_POINT)
    offset[0] += 1
    return lead


cdef uint32_t find(const uint64_t* keys, uint32_t n_keys, uint64_t key) noexcept nogil:
    cdef uint32_t low = 0, high = n_keys, middle
    while low < high:
        middle = (low + high) // 2
        if keys[middle] < key:
            low = middle + 1
        else:
            high = middle
    return low if low < n_keys and keys[low] == key else NONE


cdef uint32_t compose(uint32_t first, uint32_t second) noexcept nogil:
    """Return the one character that stands for the two, or NONE."""
    cdef uint32_t lead = first - FIRST_LEAD, vowel = second - FIRST_VOWEL
    cdef uint32_t syllable = first - FIRST_SYLLABLE, trail = second - BEFORE_FIRST_TRAIL
    if lead < N_LEADS and vowel < N_VOWELS:
        return FIRST_SYLLABLE + (lead * N_VOWELS + vowel) * N_TRAILS
    if syllable < N_SYLLABLES and syllable % N_TRAILS == 0 and 0 < trail < N_TRAILS:
        return first + trail
    cdef uint32_t index = find(PAIR_KEYS, N_PAIRS, <uint64_t>first << 32 | second)
    return NONE if index == NONE else PAIR_CHARS[index]


cdef inline uint32_t combining_class(uint32_t code) noexcept nogil:
    if not is_mark(properties(code) & JOINING_MASK):
        return 0
    cdef uint32_t index = find(MARK_KEYS, N_MARKS, code)
    return 0 if index == NONE else MARK_CLASSES[index]


cdef inline bint is_mark(int kind) noexcept nogil:
    return EXTEND <= kind <= SELECTOR


cdef struct Cluster:
    int last  # the Joining of its last character
    int base  # that of its last character that is no mark
    bint linked  # a linker has followed the base
    bint half_flag  # it ends in an unpaired regional indicator


cdef bint extend_cluster(Cluster* cluster, int kind) noexcept nogil:
    """Take in one more character; return whether it belongs to the cluster before it."""
    cdef int last = cluster.last
    cdef bint joins
    if last == CONTROL or last == RETURN or kind == CONTROL or kind == RETURN:
        joins = False
    elif is_mark(kind) or last == PREPEND:
        joins = True
    elif kind == PICTOGRAPH:
        joins = last == JOINER and cluster.base == PICTOGRAPH
    elif kind == CONSONANT:
        joins = cluster.linked
    elif kind == REGIONAL:
        joins = cluster.half_flag
    elif kind == HANGUL_V:
        joins = last == HANGUL_L or last == HANGUL_LV or last == HANGUL_V
    elif kind == HANGUL_T:
        joins = last == HANGUL_LV or last == HANGUL_LVT or last == HANGUL_V or last == HANGUL_T
    else:
        joins = last == HANGUL_L and HANGUL_LV <= kind <= HANGUL_L
    cluster.half_flag = kind == REGIONAL and not cluster.half_flag
    cluster.linked = is_mark(kind) and (cluster.linked or kind == LINKER)
    cluster.last = kind
    if not is_mark(kind):
        cluster.base = kind
    return joins


@cython.final
cdef class Sentence:
    """`folding` has pairs of characters, of which the first is looked up as the second."""

    def __init__(self, str normalization, bint fold_width, str folding="", Rewriter rewriter=None):
        if normalization not in NORMALIZATIONS:
            raise OptionError(
                f"unknown normalization {normalization!r}; choose from {', '.join(NORMALIZATIONS)}"
            )
        self.normalization = NORMALIZATIONS[normalization]
        self.rewriter = rewriter
        cdef uint32_t code
        if fold_width or folding:
            self.n_folded = max(FIRST_WIDE + N_WIDE, ord(max(folding[::2], default=" ")) + 1)
            resize(&self.folded, self.n_folded * sizeof(uint32_t))
            for code in range(self.n_folded):
                self.folded[code] = code
            for code in range(FIRST_WIDE, FIRST_WIDE + N_WIDE * fold_width):
                self.folded[code] = code - WIDE_TO_ASCII
            for given, wanted in zip(folding[::2], folding[1::2]):
                self.folded[ord(given)] = ord(wanted)

    def __dealloc__(self):
        self.move_to(0)
        free(self.folded)
        free(self.chars)
        free(self.byte_at)
        free(self.char_at)
        free(self.joined)

    def lookup_form(self, str text):
        """Return `text` as the search would spell it."""
        cdef bytes encoded = text.encode("utf-8", "surrogatepass")
        self.load(encoded, len(encoded))
        if not self.rewritten and not self.n_folded and self.rewriter is None:
            return text
        return "".join([chr(self.chars[i]) for i in range(self.n_units)])

    cdef void move_to(self, size_t first) noexcept nogil:
        cdef Py_ssize_t step = first - self.first
        self.chars += step
        self.byte_at += step
        self.char_at += step
        self.joined += step
        self.first = first

    cdef int load(self, const char* text, size_t n_bytes) except -1 nogil:
        self._reserve(n_bytes)
        self.text = text
        self.n_bytes = n_bytes
        cdef uint32_t* chars = self.chars
        cdef uint32_t* byte_at = self.byte_at
        cdef size_t offset = 0, n_units = 0, i
        cdef uint32_t code, kinds_seen = 0, bits_seen = 0, bits
        while offset < n_bytes:
            byte_at[n_units] = offset
            code = decode(<const uint8_t*>text, &offset, n_bytes)
            chars[n_units] = code
            n_units += 1
            bits = properties(code)
            bits_seen |= bits
            kinds_seen |= 1 << (bits & JOINING_MASK)
        byte_at[n_units] = n_bytes
        self.n_units = n_units

        if self.rewriter is not None:
            return self._follow_rewriter()
        self.rewritten = self.normalization != UNCHANGED and (
            kinds_seen >> HANGUL_L != 0
            or self.normalization == NFKC and bits_seen & CHANGED_BY_NFKC != 0
        )
        if self.rewritten:
            self._rewrite()
        elif self.n_folded:
            for i in range(n_units):
                chars[i] = self._fold(chars[i])
        return 0

    cdef inline uint32_t _fold(self, uint32_t code) noexcept nogil:
        return self.folded[code] if code < self.n_folded else code

    cdef int _reserve(self, size_t n_units) except -1 nogil:
        cdef size_t first = self.first
        if first + n_units >= self.capacity:
            n_units = (first + n_units) * 3 // 2 + 1
            self.move_to(0)
            resize(&self.chars, n_units * sizeof(uint32_t))
            resize(&self.byte_at, n_units * sizeof(uint32_t))
            resize(&self.char_at, n_units * sizeof(uint32_t))
            resize(&self.joined, n_units)
            self.capacity = n_units
            self.move_to(first)
        return 0

    cdef int _follow_rewriter(self) except -1 nogil:
        self._reserve(self.rewriter.room_for(self.chars, self.n_units))
        cdef Units units = Units(self.chars, self.byte_at, self.char_at, self.n_units)
        self.rewritten = self.rewriter.apply(&units)
        self.n_units = units.size
        memset(self.joined, 0, self.n_units + 1)
        return 0

    cdef int _rewrite(self) except -1 nogil:
        """Decode again, marking clusters and normalizing within each."""
        cdef Cluster cluster = Cluster(CONTROL, CONTROL, False, False)
        cdef size_t offset = 0, byte, ahead
        cdef uint32_t n_chars = 0, code, bits
        cdef bint joined, is_marked
        self.n_units = 0
        while offset < self.n_bytes:
            byte = offset
            code = decode(<const uint8_t*>self.text, &offset, self.n_bytes)
            bits = properties(code)
            joined = extend_cluster(&cluster, bits & JOINING_MASK)
            ahead = offset
            is_marked = ahead < self.n_bytes and is_mark(
                properties(decode(<const uint8_t*>self.text, &ahead, self.n_bytes)) & JOINING_MASK
            )
            if cluster.last == RETURN:
                self._append(c"\n", False, byte, n_chars)
            elif cluster.last == SELECTOR and joined:
                pass  # It picks a glyph; the word is the same.
            elif is_marked and cluster.last != CONTROL and self._fold(code) == c" ":
                self._append(code, joined, byte, n_chars)  # As a space it would hide its mark.
            elif self.normalization == NFKC and (bits & CHANGED_BY_NFKC or is_marked):
                self._append_parts(code, joined, byte, n_chars)
            else:
                self._append(self._fold(code), joined, byte, n_chars)
            n_chars += 1
        self._compose()
        self.byte_at[self.n_units] = self.n_bytes
        self.char_at[self.n_units] = n_chars
        self.joined[self.n_units] = False
        return 0

    cdef int _append_parts(
        self, uint32_t code, bint joined, uint32_t byte, uint32_t at
    ) except -1 nogil:
        """Append a character's compatibility decomposition."""
        cdef uint32_t index = find(NFKC_KEYS, N_NFKC_KEYS, code)
        if index == NONE:
            return self._append(self._fold(code), joined, byte, at)
        cdef uint32_t first = NFKC_OFFSETS[index], last = NFKC_OFFSETS[index + 1]
        # A spacing accent becomes a space and a mark, and a space would be skipped.
        if last - first > 1 and NFKC_CHARS[first] == c" ":
            first += 1
        if self.n_units and not joined:
            joined = compose(self.chars[self.n_units - 1], NFKC_CHARS[first]) != NONE
        for index in range(first, last):
            self._append(self._fold(NFKC_CHARS[index]), joined or index > first, byte, at)
        return 0

    cdef int _append(self, uint32_t code, bint joined, uint32_t byte, uint32_t at) except -1 nogil:
        cdef uint32_t place = self.n_units
        self._reserve(place + 1)
        self.joined[place] = joined
        self.byte_at[place] = byte
        self.char_at[place] = at
        self.n_units += 1
        cdef uint32_t rank = combining_class(code) if self.normalization == NFKC else 0
        while (
            rank
            and self.joined[place]
            and self.n_units - place <= MAX_REORDERED
            and combining_class(self.chars[place - 1]) > rank
        ):
            self.chars[place] = self.chars[place - 1]
            place -= 1
        self.chars[place] = code
        return 0

    cdef void _compose(self) noexcept nogil:
        """Join each unit of a cluster to the one before it, or past other marks to their base."""
        cdef uint32_t* chars = self.chars
        cdef uint32_t n_kept = 0, base = 0, last_rank = 0, rank, whole, i
        for i in range(self.n_units):
            rank = combining_class(chars[i])
            if self.joined[i]:
                whole = compose(chars[n_kept - 1], chars[i])
                if whole != NONE:
                    chars[n_kept - 1] = whole
                    continue
                whole = compose(chars[base], chars[i]) if last_rank < rank else NONE
                if whole != NONE:
                    chars[base] = whole
                    continue
            base, last_rank = base if rank and self.joined[i] else n_kept, rank
            chars[n_kept], self.joined[n_kept] = chars[i], self.joined[i]
            self.byte_at[n_kept], self.char_at[n_kept] = self.byte_at[i], self.char_at[i]
            n_kept += 1
        self.n_units = n_kept
