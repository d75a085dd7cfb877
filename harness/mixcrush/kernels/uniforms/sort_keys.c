/* Keys are dealt into bins of about ten. A bin is a column of a table, so a sorting network orders
 * a bin in each lane of a vector. The few keys beyond its rows are inserted. */
#include "kernels/uniforms/sort_keys.h"

#include <stdlib.h>

#include "kernels/shared/lanes.h"
#include "kernels/shared/network.h"

enum { KEYS_A_BIN = 9, MAX_BIN_KEYS = 48, LINE_KEYS = LINE_BYTES / sizeof(uint32_t) };

/* An odd number of lines keeps the rows in different cache sets. */
static size_t bins_for(size_t count) { return (count / (KEYS_A_BIN * LINE_KEYS) | 1) * LINE_KEYS; }

size_t even_keys_scratch(size_t count) {
    return LINE_KEYS + (MAX_BIN_KEYS + 1) * bins_for(count) + count + NETWORK_SIZE;
}

/* Returns false if the keys are too uneven. */
static bool fill_bins(const uint32_t *keys, size_t count, size_t bins, uint32_t *restrict table,
                      uint32_t *restrict sizes) {
    uint32_t *next = sizes; /* a bin's next place among all the rows */
    for (uint32_t bin = 0; bin < bins; bin++) next[bin] = bin;
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++) {
        const size_t bin = keys[i] * bins >> 32, place = next[bin];
        __builtin_prefetch(keys + (i & ~(size_t)7) + 16 * LINE_KEYS);
        if (__builtin_expect(place >= MAX_BIN_KEYS * bins, 0)) return false;
        next[bin] = (uint32_t)(place + bins);
        table[place] = keys[i];
    }
    const float per_row = 1.0f / (float)bins;
    for (int32_t bin = 0; bin < (int32_t)bins; bin++)
        sizes[bin] = (uint32_t)(int32_t)((float)((int32_t)next[bin] - bin) * per_row + 0.5f);
    return true;
}

/* Each lane's four values go to its column, `at` values in. The first lane is written first. */
SPECIALISED void store_columns(const u32v rows[4], uint32_t *const columns[LANES], size_t at) {
    u32v turned[4];
    transpose_words(rows, turned);
#pragma GCC unroll 8
    for (size_t lane = 0; lane < LANES; lane++) {
        u32v four = lane < 4 ? turned[lane] : upper_part(turned[lane % 4]);
        memcpy(columns[lane] + at, &four, 4 * sizeof(uint32_t));
    }
}

/* Writes the bins that start at `table` to `sorted`, and returns where they end. */
SPECIALISED uint32_t *sort_bins(const uint32_t *table, size_t bins, const uint32_t *sizes,
                                uint32_t *sorted) {
    u32v rows[NETWORK_SIZE];
    i32v left = (i32v)load_words(sizes);
#pragma GCC unroll 16
    for (size_t row = 0; row < NETWORK_SIZE; row++) {
        left -= 1;
        rows[row] = load_words(table + row * bins) | (u32v)(left >> 31);
    }
    SORT_ROWS(rows, smaller, larger);
    uint32_t *columns[LANES];
    for (size_t lane = 0; lane < LANES; sorted += sizes[lane++]) columns[lane] = sorted;
    /* Last rows first, so that a bin's empty rows are written over by the bins after it. */
#pragma GCC unroll 4
    for (int row = NETWORK_SIZE - 4; row >= 0; row -= 4)
        store_columns(rows + row, columns, (size_t)row);

    uint32_t large = byte_signs((u8v)(left > 0)) & 0x11111111;
    for (; large; large &= large - 1) {
        const size_t lane = trailing_zeros(large) / 4;
        for (size_t row = NETWORK_SIZE; row < sizes[lane]; row++) {
            uint32_t key = table[row * bins + lane], *place = columns[lane] + row;
            for (; place > columns[lane] && place[-1] > key; place--) *place = place[-1];
            *place = key;
        }
    }
    return sorted;
}

static int compare_keys(const void *first, const void *second) {
    uint32_t a = *(const uint32_t *)first, b = *(const uint32_t *)second;
    return (a > b) - (a < b);
}

const uint32_t *sort_even_keys(const uint32_t *keys, size_t count, uint32_t *scratch) {
    const size_t bins = bins_for(count);
    uint32_t *table = scratch + -(uintptr_t)scratch % LINE_BYTES / sizeof *scratch;
    uint32_t *sizes = table + MAX_BIN_KEYS * bins, *sorted = sizes + bins, *end = sorted;
    if (fill_bins(keys, count, bins, table, sizes))
        for (size_t bin = 0; bin < bins; bin += LANES)
            end = sort_bins(table + bin, bins, sizes + bin, end);
    else qsort(memcpy(sorted, keys, count * sizeof *keys), count, sizeof *keys, compare_keys);
    return sorted;
}
