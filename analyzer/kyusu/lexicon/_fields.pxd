# The fields of a word's features, read in place.

from libc.stdint cimport uint32_t, uint64_t

from kyusu._native cimport find_commas, lowest_bit
from kyusu.lexicon._lexicon cimport Text


cdef enum:
    MAX_FIELDS = 64  # as in settings.py


cdef struct Field:
    const char* start  # inside any quotes
    uint32_t n_bytes
    bint quoted  # then each quote in it stands twice


cdef inline uint32_t split_fields(Text row, Field* fields, uint32_t n_wanted) noexcept nogil:
    """Find the first `n_wanted` fields of a CSV row, and count them. The others are set empty."""
    cdef const char* text = row.start
    cdef size_t start = 0, block = 0, end, n_bytes = row.n_bytes
    cdef uint32_t n_fields = 0, i
    cdef uint64_t commas, odd = 0
    # Up to the first quote or space, every comma ends a field.
    while block < n_bytes and n_fields < n_wanted and not odd:
        commas = find_commas(text + block, n_bytes - block, &odd)
        commas &= (odd & -odd) - 1
        while commas and n_fields < n_wanted:
            end = block + lowest_bit(commas)
            commas &= commas - 1
            fields[n_fields] = Field(text + start, end - start, False)
            n_fields += 1
            start = end + 1
        block += 64
    while n_fields < n_wanted and start < n_bytes:
        if odd:
            start = read_field(text, start, n_bytes, fields + n_fields)
        else:
            fields[n_fields] = Field(text + start, n_bytes - start, False)
            start = n_bytes
        n_fields += 1
    for i in range(n_fields, n_wanted):
        fields[i] = Field(text, 0, False)
    return n_fields


cdef inline size_t read_field(
    const char* text, size_t start, size_t n_bytes, Field* field
) noexcept nogil:
    """Read a field that may have blanks before it or quotes, and return where the next starts."""
    while start < n_bytes and (text[start] == c" " or text[start] == c"\t"):
        start += 1
    cdef bint quoted = start < n_bytes and text[start] == c'"'
    cdef size_t end = start + quoted
    while quoted and end < n_bytes and (
        text[end] != c'"' or end + 1 < n_bytes and text[end + 1] == c'"'
    ):
        end += 2 if text[end] == c'"' else 1
    field[0] = Field(text + start + quoted, end - start - quoted, quoted)
    while end < n_bytes and text[end] != c",":
        end += 1
    if not quoted:
        field.n_bytes = end - start
    return end + 1


cdef inline bint is_blank(Field field) noexcept nogil:
    """Tell whether a field is empty, or the lone star that stands for no value."""
    return field.n_bytes == 0 or field.n_bytes == 1 and field.start[0] == c"*" and not field.quoted


cdef inline str decode_field(Field field):
    if is_blank(field):
        return None
    cdef str text = field.start[:field.n_bytes].decode("utf-8", "replace")
    return text.replace('""', '"') if field.quoted else text
