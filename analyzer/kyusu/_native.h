/* What Cython cannot say: compiler hints and vector instructions, each beside a portable path. */
#ifndef KYUSU_NATIVE_H
#define KYUSU_NATIVE_H

#include <stddef.h>
#include <stdint.h>

#if defined(__GNUC__)
#define kyusu_prefetch(address) __builtin_prefetch(address)
#define kyusu_lowest_bit(word) __builtin_ctzll(word)
#else
#define kyusu_prefetch(address) ((void)0)
static inline int kyusu_lowest_bit(uint64_t word) {
    int index = 0;
    for (; !(word & 1); word >>= 1) index++;
    return index;
}
#endif

/* SSE2 is part of every x86-64 processor, so it needs no check at run time. */
#if defined(__SSE2__) && !defined(KYUSU_PORTABLE)
#define KYUSU_SSE2
#include <emmintrin.h>
#endif

/* Find the least and greatest a[i] - b[i], each clamped to 16 bits. n is at least 1. */
static inline void kyusu_difference_range(const int16_t *a, const int16_t *b, size_t n,
                                          int *least, int *greatest) {
    int low = INT16_MAX, high = INT16_MIN;
    size_t i = 0;
#ifdef KYUSU_SSE2
    __m128i lows = _mm_set1_epi16(INT16_MAX), highs = _mm_set1_epi16(INT16_MIN);
    int16_t lanes[16];
    for (; i + 8 <= n; i += 8) {
        __m128i difference = _mm_subs_epi16(_mm_loadu_si128((const __m128i *)(a + i)),
                                            _mm_loadu_si128((const __m128i *)(b + i)));
        lows = _mm_min_epi16(lows, difference);
        highs = _mm_max_epi16(highs, difference);
    }
    _mm_storeu_si128((__m128i *)lanes, lows);
    _mm_storeu_si128((__m128i *)(lanes + 8), highs);
    for (int lane = 0; lane < 8; lane++) {
        if (lanes[lane] < low) low = lanes[lane];
        if (lanes[lane + 8] > high) high = lanes[lane + 8];
    }
#endif
    for (; i < n; i++) {
        int difference = a[i] - b[i];
        if (difference < low) low = difference;
        if (difference > high) high = difference;
    }
    *least = low < INT16_MIN ? INT16_MIN : low;
    *greatest = high > INT16_MAX ? INT16_MAX : high;
}

/* Return the index of the first comma in text[start:end], or end. */
static inline size_t kyusu_find_comma(const char *text, size_t start, size_t end) {
#ifdef KYUSU_SSE2
    for (; start + 16 <= end; start += 16) {
        __m128i bytes = _mm_loadu_si128((const __m128i *)(text + start));
        int found = _mm_movemask_epi8(_mm_cmpeq_epi8(bytes, _mm_set1_epi8(',')));
        if (found) return start + kyusu_lowest_bit(found);
    }
#endif
    while (start < end && text[start] != ',') start++;
    return start;
}

#endif
