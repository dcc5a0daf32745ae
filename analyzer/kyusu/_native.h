/* What Cython cannot say: compiler hints and vector instructions, each beside a portable path. */
#ifndef KYUSU_NATIVE_H
#define KYUSU_NATIVE_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* SSE2 is part of every x86-64 processor, so it needs no check at run time. _M_X64 is how
   Microsoft's compiler names that processor. */
#if (defined(__SSE2__) || defined(_M_X64)) && !defined(KYUSU_PORTABLE)
#define KYUSU_SSE2
#include <emmintrin.h>
#endif

#if defined(__GNUC__)
#define kyusu_prefetch(address) __builtin_prefetch(address)
#define kyusu_lowest_bit(word) __builtin_ctzll(word)
#define KYUSU_INLINE static inline __attribute__((always_inline))
#define KYUSU_UNROLL _Pragma("GCC unroll 8")
#else
#define KYUSU_UNROLL
#ifdef _M_X64
#define KYUSU_INLINE static __forceinline
#else
#define KYUSU_INLINE static inline
#endif
#ifdef KYUSU_SSE2
#define kyusu_prefetch(address) _mm_prefetch((const char *)(address), _MM_HINT_T0)
#else
#define kyusu_prefetch(address) ((void)0)
#endif
/* The lowest bit alone is a power of two, whose exponent a conversion to float works out. */
KYUSU_INLINE int kyusu_lowest_bit(uint64_t word) {
    float power = (float)(int64_t)(word & (0 - word));
    uint32_t bits;
    memcpy(&bits, &power, sizeof bits);
    return (int)(bits >> 23 & 0xFF) - 127;
}
#endif

/* Wider instructions are compiled function by function, and chosen at run time by simd.py. */
enum { KYUSU_LEVEL_PORTABLE, KYUSU_LEVEL_AVX2, KYUSU_LEVEL_AVX512 };
#if defined(KYUSU_SSE2) && defined(__GNUC__) && defined(__x86_64__)
#define KYUSU_X86
#define KYUSU_AVX2 __attribute__((target("avx2,bmi2")))
#define KYUSU_AVX512 __attribute__((target("avx2,bmi2,avx512f,avx512vl")))
#endif

static inline int kyusu_highest_level(void) {
#ifdef KYUSU_X86
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2"))
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl")
                   ? KYUSU_LEVEL_AVX512
                   : KYUSU_LEVEL_AVX2;
#endif
    return KYUSU_LEVEL_PORTABLE;
}

/* A word of a lexicon, which C reads too. The fields are explained in lexicon/_lexicon.pxd. */
typedef struct {
    uint16_t left, right;
    int32_t cost;
    uint32_t word;
} kyusu_entry;

/* The search takes up to so many entries at a time, whether or not a word has that many. So every
   array that it reads or writes in this way has room for as many more past its end. */
#define KYUSU_LANES 8

static inline int32_t kyusu_load32(const void *address) {
    int32_t value;
    memcpy(&value, address, sizeof value);
    return value;
}

static inline int64_t kyusu_load64(const void *address) {
    int64_t value;
    memcpy(&value, address, sizeof value);
    return value;
}

/* Count the set bits: in one instruction if this processor turns out to have it. */
static inline uint32_t kyusu_count_bits(uint32_t word) {
#if defined(KYUSU_SSE2) && defined(__GNUC__)
    if (__builtin_expect(__builtin_cpu_supports("popcnt") != 0, 1)) {
        __asm__ volatile("popcnt %0, %0" : "+r"(word) : : "cc");
        return word;
    }
#endif
    word -= word >> 1 & 0x55555555u;
    word = (word & 0x33333333u) + (word >> 2 & 0x33333333u);
    return ((word + (word >> 4)) & 0x0F0F0F0Fu) * 0x01010101u >> 24;
}

/* Sum the listed rows of a table that is `width` wide: 1, 4 or 8. */
static inline void kyusu_add_rows(const int16_t *rows, size_t width, const uint32_t *listed,
                                  size_t n_listed, int32_t *sums) {
#ifdef KYUSU_SSE2
    if (width > 1) {
        __m128i low = _mm_setzero_si128(), high = low;
        for (size_t i = 0; i < n_listed; i++) {
            const __m128i *at = (const __m128i *)(rows + listed[i] * width);
            __m128i row = width == 4 ? _mm_loadl_epi64(at) : _mm_loadu_si128(at);
            low = _mm_add_epi32(low, _mm_srai_epi32(_mm_unpacklo_epi16(row, row), 16));
            high = _mm_add_epi32(high, _mm_srai_epi32(_mm_unpackhi_epi16(row, row), 16));
        }
        _mm_storeu_si128((__m128i *)sums, low);
        if (width == 8) _mm_storeu_si128((__m128i *)(sums + 4), high);
        return;
    }
#endif
    for (size_t k = 0; k < width; k++) {
        int32_t sum = 0;
        for (size_t i = 0; i < n_listed; i++) sum += rows[listed[i] * width + k];
        sums[k] = sum;
    }
}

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

/* Reading past a text's end is harmless within its page, but AddressSanitizer rightly objects. */
#if defined(KYUSU_SSE2) && !defined(__SANITIZE_ADDRESS__)
static inline int kyusu_may_read_at(const char **text, size_t n) {
    /* The compiler must not reason from the size of the object. */
#ifdef __GNUC__
    __asm__("" : "+r"(*text));
#else
    const char *volatile hidden = *text;
    *text = hidden;
#endif
    return ((uintptr_t)*text & 4095) <= 4096 - n;
}
#define kyusu_may_read(text, n) kyusu_may_read_at(&(text), n)
#else
#define kyusu_may_read(text, n) 0
#endif

/* Copy n bytes, where `to` has room for `stride` more. The usual text takes one fixed move, which
   leaves the processor no length to guess. */
static inline void kyusu_copy_loosely(char *to, const char *from, size_t n, size_t stride) {
    if (n - 1 < stride && kyusu_may_read(from, stride))
        memcpy(to, from, stride);
    else if (n)
        memcpy(to, from, n);
}

/* For the first 64 bytes of a text of n > 0, return a bit for each comma. Set `odd` to a bit for
   each byte up to the double quote, which takes in tab and space. */
static inline uint64_t kyusu_find_commas(const char *text, size_t n, uint64_t *odd) {
    uint64_t commas = 0, low = 0;
#ifdef KYUSU_SSE2
    if (n >= 64 || kyusu_may_read(text, 64)) {
        uint64_t within = n >= 64 ? UINT64_MAX : ((uint64_t)1 << n) - 1;
#ifdef __GNUC__
#pragma GCC unroll 4
#endif
        for (int at = 0; at < 64; at += 16) {
            __m128i bytes = _mm_loadu_si128((const __m128i *)(text + at));
            __m128i is_low = _mm_cmpeq_epi8(_mm_min_epu8(bytes, _mm_set1_epi8('"')), bytes);
            commas |= (uint64_t)_mm_movemask_epi8(_mm_cmpeq_epi8(bytes, _mm_set1_epi8(','))) << at;
            low |= (uint64_t)_mm_movemask_epi8(is_low) << at;
        }
        *odd = low & within;
        return commas & within;
    }
#endif
    for (size_t at = 0; at < n && at < 64; at++) {
        commas |= (uint64_t)(text[at] == ',') << at;
        low |= (uint64_t)((unsigned char)text[at] <= '"') << at;
    }
    *odd = low;
    return commas;
}

#endif
