# Read a number a character at a time, in digits, kanji or both: 1,234.5 or 二十万 or 1.5億.
#
# It has three amounts: the digits being read; the sum since the last large unit, such as 万; and
# the sum before that. Their digits lie end to end in one array, so a number can be of any length.

from libc.stdint cimport int64_t
from libc.string cimport memmove, memset

from kyusu._native cimport reserve


cdef enum Fault:
    NO_FAULT = 0
    COMMA = 1  # these two are bits, and name the sign that is out of place
    POINT = 2
    DISORDER = 4


cdef enum:
    GROUP_DIGITS = 3  # between two commas
    MAX_POWER = 100


cdef struct Amount:
    size_t n_digits
    int64_t power  # of ten, by which the digits are multiplied


cdef struct Number:
    char* digits
    size_t capacity
    Amount large, small, last
    size_t n_grouped  # digits since the last comma or unit
    bint has_comma, has_point, ends_in_point, is_zero


cdef inline void clear(Number* number) noexcept nogil:
    number.large = number.small = Amount(0, 0)
    number.ends_in_point = False
    begin_amount(number)


cdef inline void begin_amount(Number* number) noexcept nogil:
    number.last = Amount(0, 0)
    number.n_grouped, number.has_comma, number.has_point, number.is_zero = 0, False, False, True


cdef inline size_t size_of(const Number* number) noexcept nogil:
    return number.large.n_digits + number.small.n_digits + number.last.n_digits


cdef inline int add_digit(Number* number, int value) except -1 nogil:
    cdef size_t size = size_of(number)
    # The spare room is for the zeros that adding two amounts puts between them.
    reserve(&number.digits, &number.capacity, size + 4 * MAX_POWER, 1)
    number.digits[size] = c"0" + value
    number.last.n_digits += 1
    number.last.power -= number.has_point
    number.n_grouped += 1
    number.is_zero &= value == 0
    number.ends_in_point = False
    return NO_FAULT


cdef inline bint ends_group(const Number* number) noexcept nogil:
    if number.has_comma:
        return number.n_grouped == GROUP_DIGITS
    return number.n_grouped <= GROUP_DIGITS and not number.is_zero


cdef inline int add_comma(Number* number) noexcept nogil:
    if not ends_group(number):
        return COMMA
    number.has_comma, number.n_grouped = True, 0
    return NO_FAULT


cdef inline int add_point(Number* number) noexcept nogil:
    if number.has_comma and not ends_group(number):
        return COMMA
    if number.last.n_digits == 0 or number.has_point:
        return POINT
    number.has_point, number.ends_in_point, number.has_comma = True, True, False
    return NO_FAULT


cdef inline int add_unit(Number* number, int power, bint is_large) except -1 nogil:
    cdef bint ends_in_point = number.ends_in_point
    if not is_large:
        if number.last.n_digits == 0:
            add_digit(number, 1)
        number.last.power += power
    if not absorb(number, &number.small, &number.last) or number.small.n_digits == 0:
        return DISORDER
    if is_large:
        number.small.power += power
        if not absorb(number, &number.large, &number.small):
            return DISORDER
    begin_amount(number)
    number.ends_in_point = ends_in_point
    return NO_FAULT


cdef inline bint absorb(Number* number, Amount* total, Amount* added) noexcept nogil:
    """Add the amount whose digits come last. It must be below the last digit of `total`."""
    cdef int64_t n_zeros = total.power - added.power - <int64_t>added.n_digits
    if added.n_digits == 0:
        return True
    if total.n_digits == 0:
        n_zeros = 0
    elif n_zeros < 0:
        return False
    cdef char* start = number.digits + size_of(number) - added.n_digits
    memmove(start + n_zeros, start, added.n_digits)
    memset(start, c"0", n_zeros)
    total[0] = Amount(total.n_digits + n_zeros + added.n_digits, added.power)
    added[0] = Amount(0, 0)
    return True


cdef inline int finish(Number* number) noexcept nogil:
    """After a fault of a sign, the value is that of all before a last comma or point."""
    if not (
        absorb(number, &number.small, &number.last) and absorb(number, &number.large, &number.small)
    ):
        return DISORDER
    if number.ends_in_point:
        return POINT
    return COMMA if number.has_comma and not ends_group(number) else NO_FAULT


cdef inline size_t most_bytes(const Number* number) noexcept nogil:
    return number.large.n_digits + max(number.large.power, 1)


cdef inline char* write_value(const Number* number, char* at) noexcept nogil:
    """Write a finished number in plain digits, with no zeros at the end of its fraction."""
    cdef Amount value = number.large
    cdef size_t n_whole = value.n_digits + min(value.power, 0), end = value.n_digits, i
    while end > n_whole and number.digits[end - 1] == c"0":
        end -= 1
    for i in range(end):
        at[0] = c"."
        at += i == n_whole
        at[0] = number.digits[i]
        at += 1
    memset(at, c"0", max(value.power, 0))
    return at + max(value.power, 0)
