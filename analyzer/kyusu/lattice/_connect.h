/* The inner loop of the search, once for each kind of processor. All give the same numbers.
   `connect_node` in _search.pyx says the same for one node, in plain terms. */
#ifndef KYUSU_CONNECT_H
#define KYUSU_CONNECT_H

#include "kyusu/_native.h"

/* The fields are explained in _spans.pxd and _nodes.pxd. */
typedef struct {
    const kyusu_entry *entries;
    uint32_t source, target, start;
    int32_t extra;
    uint32_t first_node;
    uint16_t n_entries, state;
} kyusu_span;

typedef struct {
    uint32_t first, end, origin, origin_first;
} kyusu_arrivals;

typedef struct {
    int64_t *totals;
    uint32_t *rows, *previous, *spans;
    kyusu_arrivals *arrivals;
    uint32_t *rivals;
    uint32_t first_junction, shift;
} kyusu_nodes;

#define KYUSU_OWN_STATE UINT16_MAX
#define KYUSU_RANK_BITS 6
#define KYUSU_MAX_RIVALS ((1 << KYUSU_RANK_BITS) - 1)

/* Write first, first + 1, ... for at least n items, several to a store. */
static inline void kyusu_count_up(uint32_t *to, uint32_t first, size_t n) {
    const uint32_t *end = to + n;
    do {
#ifdef __GNUC__
        typedef uint32_t four __attribute__((vector_size(16)));
        four low = (four){0, 1, 2, 3} + first, high = low + 4;
        memcpy(to, &low, sizeof low);
        memcpy(to + 4, &high, sizeof high);
#else
        for (uint32_t i = 0; i < KYUSU_LANES; i++) to[i] = first + i;
#endif
        first += KYUSU_LANES;
    } while ((to += KYUSU_LANES) < end);
}

/* Some entries of one span, a lane each, and the rivals that they may follow. Lanes past the span's
   end read junk and write junk, which the next span overwrites. See KYUSU_LANES in _native.h. */
typedef struct {
    const int16_t *costs;
    uint32_t n_left_ids;
    const uint32_t *rival, *rivals_end;
    const kyusu_entry *entries;
    int64_t extra;
    uint32_t span;
    size_t node;
} kyusu_lanes;

/* Define a function that connects spans from `first` on. It stops at `end`, or at a span with a
   state of its own, too many rivals or costs that a step refuses, and returns where. The lanes of a
   step share one pass over the rivals, so there is one loop's end to guess for them all. */
#define KYUSU_DEFINE_CONNECT(name, target, step, narrow, wide)                                     \
    target static size_t name(const kyusu_nodes *nodes, const int16_t *costs, size_t n_left_ids,   \
                              const kyusu_span *spans, size_t first, size_t end) {                 \
        const kyusu_span *span = spans + first;                                                    \
        size_t n_done = 0; /* of the span's entries */                                             \
        while (first < end && span->state == KYUSU_OWN_STATE) {                                    \
            const kyusu_arrivals *rivals =                                                         \
                nodes->arrivals + ((span->source - nodes->first_junction) >> nodes->shift);        \
            if (rivals->end - rivals->first > KYUSU_MAX_RIVALS) break;                             \
            kyusu_lanes lanes = {costs, n_left_ids, nodes->rivals + rivals->first,                 \
                                 nodes->rivals + rivals->end, span->entries + n_done,              \
                                 span->extra, first, span->first_node + n_done};                   \
            size_t n_left = span->n_entries - n_done;                                              \
            if (!(n_left <= narrow ? step(nodes, lanes, narrow) : step(nodes, lanes, wide))) break;\
            size_t is_done = n_left <= wide;                                                       \
            n_done = (n_done + wide) & (is_done - 1);                                              \
            first += is_done, span += is_done;                                                     \
        }                                                                                          \
        return first;                                                                              \
    }

/* Keeps the compiler from giving each lane an address of its own to work out. */
KYUSU_INLINE const int16_t *kyusu_opaque(const int16_t *row) {
#ifdef __GNUC__
    __asm__("" : "+r"(row));
#endif
    return row;
}

/* The portable path. A key is a total with the rival's rank below it, so one minimum finds both.
   Keys count from the first rival's total, and so fit the 32-bit lanes that every processor has. */
#define KYUSU_MAX_LEAD (1 << (30 - KYUSU_RANK_BITS))

#if defined(__GNUC__)
typedef int32_t kyusu_keys __attribute__((vector_size(16)));
typedef int16_t kyusu_cells __attribute__((vector_size(16)));

/* A cell in the top half of a lane, shifted down, keeps its sign. */
KYUSU_INLINE void kyusu_lower_keys(kyusu_keys *least, const int16_t *row, const size_t *lefts,
                                   int32_t own) {
    kyusu_cells cells = {0};
    KYUSU_UNROLL for (int lane = 0; lane < 4; lane++) cells[2 * lane + 1] = row[lefts[lane]];
    kyusu_keys keys = ((kyusu_keys)cells >> (16 - KYUSU_RANK_BITS)) + own;
#ifdef KYUSU_SSE2
    /* SSE2 has no minimum of integers, but positive ones are in the same order as floats. */
    *least = (kyusu_keys)_mm_min_ps((__m128)*least, (__m128)keys);
#else
    kyusu_keys wins = keys < *least;
    *least = (keys & wins) | (*least & ~wins);
#endif
}
#else
typedef int32_t kyusu_keys[4];

KYUSU_INLINE void kyusu_lower_keys(kyusu_keys *least, const int16_t *row, const size_t *lefts,
                                   int32_t own) {
#ifdef KYUSU_SSE2 /* The same as above, in the instructions' own names. */
    __m128i cells = _mm_insert_epi16(_mm_setzero_si128(), row[lefts[0]], 1);
    cells = _mm_insert_epi16(cells, row[lefts[1]], 3);
    cells = _mm_insert_epi16(cells, row[lefts[2]], 5);
    cells = _mm_insert_epi16(cells, row[lefts[3]], 7);
    __m128i keys = _mm_add_epi32(_mm_srai_epi32(cells, 16 - KYUSU_RANK_BITS), _mm_set1_epi32(own));
    __m128 before = _mm_castsi128_ps(_mm_loadu_si128((const __m128i *)least));
    __m128 after = _mm_min_ps(before, _mm_castsi128_ps(keys));
    _mm_storeu_si128((__m128i *)least, _mm_castps_si128(after));
#else
    for (int lane = 0; lane < 4; lane++) {
        int32_t key = row[lefts[lane]] * (1 << KYUSU_RANK_BITS) + own;
        if (key < (*least)[lane]) (*least)[lane] = key;
    }
#endif
}
#endif

KYUSU_INLINE int kyusu_step_portable(const kyusu_nodes *nodes, kyusu_lanes lanes, int width) {
    size_t lefts[8], rank = 0, n_rivals = lanes.rivals_end - lanes.rival;
    kyusu_keys least[2];
    /* Each lead is counted from well below, which keeps every key positive. */
    const int64_t base = nodes->totals[*lanes.rival] - KYUSU_MAX_LEAD / 2;
    uint64_t leads = 0;
    KYUSU_UNROLL for (int lane = 0; lane < width; lane++) {
        lefts[lane] = lanes.entries[lane].left;
        least[lane / 4][lane % 4] = 0x7F000000;
    }
    do {
        uint32_t rival = lanes.rival[rank];
        const int16_t *row = kyusu_opaque(lanes.costs + nodes->rows[rival]);
        uint64_t lead = nodes->totals[rival] - base;
        uint32_t own = (((uint32_t)lead + KYUSU_MAX_LEAD / 2) << KYUSU_RANK_BITS) + rank;
        leads |= lead;
        KYUSU_UNROLL for (int half = 0; half < width / 4; half++)
            kyusu_lower_keys(least + half, row, lefts + 4 * half, own);
    } while (++rank != n_rivals);
    if (leads >= KYUSU_MAX_LEAD) return 0;
    KYUSU_UNROLL for (int lane = 0; lane < width; lane++) {
        const kyusu_entry *entry = lanes.entries + lane;
        uint32_t key = least[lane / 4][lane % 4];
        size_t node = lanes.node + lane;
        nodes->totals[node] =
            base - KYUSU_MAX_LEAD / 2 + lanes.extra + (key >> KYUSU_RANK_BITS) + entry->cost;
        nodes->rows[node] = entry->right * lanes.n_left_ids;
        nodes->previous[node] = lanes.rival[key & KYUSU_MAX_RIVALS];
        nodes->spans[node] = lanes.span;
    }
    return 1;
}

KYUSU_DEFINE_CONNECT(kyusu_connect_portable, , kyusu_step_portable, 4, 8)

#ifdef KYUSU_X86
#include <immintrin.h>

/* Gather instructions are slower than a load for each lane. A load ends at its cell of the matrix,
   which leaves the cost and its sign in the top bits. It thus starts a few bytes early, which is
   safe: see `lane_safe` in lexicon/_lexicon.pyx. */

KYUSU_AVX2 KYUSU_INLINE __m256i kyusu_load_costs(const int16_t *row, const size_t *lefts) {
#define KYUSU_CELL(lane) _mm_set1_epi32(kyusu_load32(row + lefts[lane]))
    __m128i low = _mm_blend_epi32(KYUSU_CELL(0), KYUSU_CELL(1), 2);
    __m128i high = _mm_blend_epi32(KYUSU_CELL(2), KYUSU_CELL(3), 8);
#undef KYUSU_CELL
    return _mm256_cvtepi32_epi64(_mm_srai_epi32(_mm_blend_epi32(low, high, 12), 16));
}

/* Store four nodes, given each one's cheapest way in and the rival that it comes from. */
KYUSU_AVX2 KYUSU_INLINE void kyusu_store_four(const kyusu_nodes *nodes, kyusu_lanes lanes,
                                              int first, __m256i least, __m256i best) {
    /* An entry is three 32-bit words: its ids, its cost and its number. */
    const int32_t *words = (const int32_t *)(lanes.entries + first);
    __m256i fields = _mm256_blend_epi32(
        _mm256_permutevar8x32_epi32(_mm256_loadu_si256((const __m256i *)words),
                                    _mm256_setr_epi32(0, 3, 6, 0, 1, 4, 7, 0)),
        _mm256_permutevar8x32_epi32(_mm256_loadu_si256((const __m256i *)(words + 4)),
                                    _mm256_setr_epi32(0, 0, 0, 5, 0, 0, 0, 6)),
        0x88);
    __m128i ids = _mm256_castsi256_si128(fields);
    __m256i costs = _mm256_cvtepi32_epi64(_mm256_extracti128_si256(fields, 1));
    size_t node = lanes.node + first;
    costs = _mm256_add_epi64(costs, _mm256_set1_epi64x(lanes.extra));
    best = _mm256_permutevar8x32_epi32(best, _mm256_setr_epi32(0, 2, 4, 6, 0, 0, 0, 0));
    _mm256_storeu_si256((__m256i *)(nodes->totals + node), _mm256_add_epi64(least, costs));
    _mm_storeu_si128((__m128i *)(nodes->rows + node),
                     _mm_mullo_epi32(_mm_srli_epi32(ids, 16), _mm_set1_epi32(lanes.n_left_ids)));
    _mm_storeu_si128((__m128i *)(nodes->previous + node), _mm256_castsi256_si128(best));
    _mm_storeu_si128((__m128i *)(nodes->spans + node), _mm_set1_epi32(lanes.span));
}

KYUSU_AVX2 KYUSU_INLINE int kyusu_step_avx2(const kyusu_nodes *nodes, kyusu_lanes lanes,
                                             int width) {
    size_t lefts[8];
    __m256i least[2], best[2];
    least[0] = least[1] = best[0] = best[1] = _mm256_set1_epi64x(INT64_MAX);
    KYUSU_UNROLL for (int lane = 0; lane < width; lane++) lefts[lane] = lanes.entries[lane].left;
    do {
        uint32_t rival = *lanes.rival;
        const int16_t *row = kyusu_opaque(lanes.costs - 1 + nodes->rows[rival]);
        KYUSU_UNROLL for (int half = 0; half < width / 4; half++) {
            __m256i totals = _mm256_add_epi64(kyusu_load_costs(row, lefts + 4 * half),
                                              _mm256_set1_epi64x(nodes->totals[rival]));
            __m256i wins = _mm256_cmpgt_epi64(least[half], totals);
            least[half] = _mm256_blendv_epi8(least[half], totals, wins);
            best[half] = _mm256_blendv_epi8(best[half], _mm256_set1_epi32(rival), wins);
        }
    } while (++lanes.rival != lanes.rivals_end);
    KYUSU_UNROLL for (int half = 0; half < width / 4; half++)
        kyusu_store_four(nodes, lanes, 4 * half, least[half], best[half]);
    return 1;
}

KYUSU_DEFINE_CONNECT(kyusu_connect_avx2, KYUSU_AVX2, kyusu_step_avx2, 4, 8)

KYUSU_AVX512 KYUSU_INLINE int kyusu_step_avx512(const kyusu_nodes *nodes, kyusu_lanes lanes,
                                                 int width) {
    size_t lefts[8];
    __m512i least = _mm512_set1_epi64(INT64_MAX);
    __m256i best = _mm256_setzero_si256();
    KYUSU_UNROLL for (int lane = 0; lane < width; lane++) lefts[lane] = lanes.entries[lane].left;
    do {
        uint32_t rival = *lanes.rival;
        const int16_t *row = kyusu_opaque(lanes.costs - 3 + nodes->rows[rival]);
        __m512i totals = _mm512_set1_epi64(kyusu_load64(row + lefts[0]));
        KYUSU_UNROLL for (int lane = 1; lane < width; lane++)
            totals = _mm512_mask_set1_epi64(totals, 1 << lane, kyusu_load64(row + lefts[lane]));
        totals = _mm512_srai_epi64(totals, 48);
        totals = _mm512_add_epi64(totals, _mm512_set1_epi64(nodes->totals[rival]));
        best = _mm256_mask_set1_epi32(best, _mm512_cmplt_epi64_mask(totals, least), rival);
        least = _mm512_min_epi64(least, totals);
    } while (++lanes.rival != lanes.rivals_end);
    const __m512i pick = _mm512_setr_epi32(0, 3, 6, 9, 12, 15, 18, 21, 1, 4, 7, 10, 13, 16, 19, 22);
    const char *bytes = (const char *)lanes.entries;
    __m512i fields = _mm512_maskz_loadu_epi32(width == 4 ? 0x06DB : 0xB6DB, bytes);
    fields = width == 4 ? _mm512_permutexvar_epi32(pick, fields)
                        : _mm512_permutex2var_epi32(fields, pick, _mm512_castsi256_si512(
                              _mm256_loadu_si256((const __m256i *)(bytes + 64))));
    __m512i costs = _mm512_cvtepi32_epi64(_mm512_extracti64x4_epi64(fields, 1));
    __m256i states = _mm256_srli_epi32(_mm512_castsi512_si256(fields), 16);
    costs = _mm512_add_epi64(costs, _mm512_set1_epi64(lanes.extra));
    _mm512_storeu_si512(nodes->totals + lanes.node, _mm512_add_epi64(least, costs));
    _mm256_storeu_si256((__m256i *)(nodes->rows + lanes.node),
                        _mm256_mullo_epi32(states, _mm256_set1_epi32(lanes.n_left_ids)));
    _mm256_storeu_si256((__m256i *)(nodes->previous + lanes.node), best);
    _mm256_storeu_si256((__m256i *)(nodes->spans + lanes.node), _mm256_set1_epi32(lanes.span));
    return 1;
}

KYUSU_DEFINE_CONNECT(kyusu_connect_avx512, KYUSU_AVX512, kyusu_step_avx512, 4, 8)
#endif

typedef size_t (*kyusu_connector)(const kyusu_nodes *, const int16_t *, size_t, const kyusu_span *,
                                  size_t, size_t);

static inline kyusu_connector kyusu_connector_for(int level) {
#ifdef KYUSU_X86
    if (level == KYUSU_LEVEL_AVX512) return kyusu_connect_avx512;
    if (level == KYUSU_LEVEL_AVX2) return kyusu_connect_avx2;
#endif
    return kyusu_connect_portable;
}

#endif
