/* Tuples of words turned on their side, so that each lane of a vector works on one tuple. */
#ifndef MIXCRUSH_CELLS_COLUMNS_H
#define MIXCRUSH_CELLS_COLUMNS_H

#include "kernels/shared/workspace.h"

#ifdef __AVX2__
#include <immintrin.h>

enum { LANES = 8 };
typedef uint32_t lanes __attribute__((vector_size(4 * LANES)));

/* Words 0 to 3 of LANES tuples of t words, which the lanes hold in the order that `store_wide`
 * undoes. */
SPECIALISED void load_columns(const uint32_t *words, int t, lanes *columns) {
    __m256i rows[4];
    for (int row = 0; row < 4; row++) {
        const uint32_t *tuple = words + (row + row / 2 * 2) * t;
        rows[row] = _mm256_loadu2_m128i((const __m128i *)(tuple + 2 * t), (const __m128i *)tuple);
    }
    __m256i a = _mm256_unpacklo_epi32(rows[0], rows[1]);
    __m256i b = _mm256_unpacklo_epi32(rows[2], rows[3]);
    __m256i c = _mm256_unpackhi_epi32(rows[0], rows[1]);
    __m256i d = _mm256_unpackhi_epi32(rows[2], rows[3]);
    columns[0] = (lanes)_mm256_unpacklo_epi64(a, b);
    columns[1] = (lanes)_mm256_unpackhi_epi64(a, b);
    columns[2] = (lanes)_mm256_unpacklo_epi64(c, d);
    columns[3] = (lanes)_mm256_unpackhi_epi64(c, d);
}

SPECIALISED void store_wide(uint64_t *wide, lanes high, lanes low) {
    _mm256_storeu_si256((__m256i *)wide, _mm256_unpacklo_epi32((__m256i)low, (__m256i)high));
    _mm256_storeu_si256((__m256i *)wide + 1, _mm256_unpackhi_epi32((__m256i)low, (__m256i)high));
}

SPECIALISED lanes larger_lanes(lanes a, lanes b) {
    return (lanes)_mm256_max_epu32((__m256i)a, (__m256i)b);
}

SPECIALISED lanes choose_lanes(lanes mask, lanes yes, lanes no) {
    return (lanes)_mm256_blendv_ps((__m256)no, (__m256)yes, (__m256)mask);
}

SPECIALISED int any_lane(lanes mask) { return _mm256_movemask_ps((__m256)mask); }

#else

enum { LANES = 4 };
typedef uint32_t lanes __attribute__((vector_size(4 * LANES)));

SPECIALISED void load_columns(const uint32_t *words, int t, lanes *columns) {
    for (int j = 0; j < 4; j++)
        columns[j] = (lanes){words[j], words[t + j], words[2 * t + j], words[3 * t + j]};
}

SPECIALISED void store_wide(uint64_t *wide, lanes high, lanes low) {
    for (int lane = 0; lane < LANES; lane++) wide[lane] = (uint64_t)high[lane] << 32 | low[lane];
}

SPECIALISED lanes choose_lanes(lanes mask, lanes yes, lanes no) {
    return (mask & yes) | (~mask & no);
}

SPECIALISED lanes larger_lanes(lanes a, lanes b) { return choose_lanes((lanes)(a > b), a, b); }

SPECIALISED int any_lane(lanes mask) { return (mask[0] | mask[1] | mask[2] | mask[3]) != 0; }

#endif
#endif
