# Web and e-mail addresses, which the characters nearby do not tell from words with signs between.

from libc.stdint cimport uint32_t, uint64_t


cdef enum Link:
    NO_LINK
    WEB_ADDRESS
    MAIL_ADDRESS


cdef inline void mark_links(
    const uint32_t* chars, size_t n_chars, uint64_t* kinds, size_t stride
) noexcept nogil:
    """Set kinds[i * stride] for each character i of an address, without the signs around it."""
    cdef size_t start = 0, end, i
    cdef Link kind
    while start < n_chars:
        end = start + 1
        if is_alphanumeric(chars[start]):
            while end < n_chars and may_be_in_link(chars[end]):
                end += 1
            while not (is_alphanumeric(chars[end - 1]) or chars[end - 1] == c"/"):
                end -= 1
            kind = kind_of(chars + start, end - start)
            for i in range(start, end if kind != NO_LINK else start):
                kinds[i * stride] = kind
        start = end


cdef inline Link kind_of(const uint32_t* chars, size_t n_chars) noexcept nogil:
    cdef bint has_at = False
    cdef size_t i
    if n_chars > 4 and chars[0] == chars[1] == chars[2] == c"w" and chars[3] == c".":
        return WEB_ADDRESS
    for i in range(1, n_chars):
        if chars[i] == c"/" and chars[i - 1] == c"/":
            return WEB_ADDRESS
        has_at |= chars[i] == c"@"
    return MAIL_ADDRESS if has_at else NO_LINK


cdef inline bint is_alphanumeric(uint32_t code) noexcept nogil:
    return c"0" <= code <= c"9" or c"a" <= code <= c"z" or c"A" <= code <= c"Z"


cdef inline bint may_be_in_link(uint32_t code) noexcept nogil:
    return c" " < code < 0x7F and code not in (c"<", c">", c'"', c"[", c"]", c"(", c")")
