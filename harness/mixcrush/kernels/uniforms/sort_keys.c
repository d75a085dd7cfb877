/* A counting sort on the top bits leaves each key within a few places of its own. Vector
 * exchanges between neighbours settle nearly all of them, and an insertion sort the rest. */
#include "kernels/uniforms/sort_keys.h"

#include <stdlib.h>

#include "kernels/shared/lanes.h"

enum {
    MIN_SLOT_BITS = 3,
    EXCHANGE_ROUNDS = 3,
    MARGIN = 4 * LANES, /* of sentinels, on both sides of the keys */
    MOVES_PER_KEY = 8,  /* beyond this, the keys are too clustered for an insertion sort */
};

/* From half as many slots as keys to as many. */
static int slot_bits(size_t count) { return 63 - __builtin_clzll(count | 1 << MIN_SLOT_BITS); }

size_t even_keys_scratch(size_t count) {
    return ((size_t)1 << slot_bits(count)) + count + 2 * MARGIN;
}

static void sort_by_slot(const uint32_t *keys, size_t count, int bits, uint32_t *restrict starts,
                         uint32_t *restrict sorted) {
    size_t slots = (size_t)1 << bits;
    int shift = 32 - bits;
    memset(starts, 0, slots * sizeof *starts);
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++) starts[keys[i] >> shift]++;
    u32v carry = {0};
    for (size_t slot = 0; slot < slots; slot += LANES) {
        u32v sizes = load_words(starts + slot);
        store_words(starts + slot, continue_sums(sizes, &carry) - sizes);
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++) sorted[starts[keys[i] >> shift]++] = keys[i];
}

/* Orders the pairs (0, 1), (2, 3) and so on. */
static void exchange_pairs(uint32_t *keys, size_t count) {
    for (size_t at = 0; at < count; at += 2 * LANES) {
        u32v first = load_words(keys + at), second = load_words(keys + at + LANES);
        u32v left = even_words(first, second), right = odd_words(first, second);
        u32v low = smaller(left, right), high = larger(left, right);
        store_words(keys + at, zip_low(low, high));
        store_words(keys + at + LANES, zip_high(low, high));
    }
}

/* Returns false if it gives up. */
static bool insert_strays(uint32_t *keys, size_t count) {
    size_t moves = 0;
    for (size_t first = 0; first < count; first += LANES) {
        u32v these = load_words(keys + first);
        if (!any_set(larger(these, load_words(keys + first - 1)) ^ these)) continue;
        for (uint32_t *next = keys + first; next < keys + first + LANES; next++) {
            uint32_t key = *next, *place = next;
            for (; place[-1] > key; place--, moves++) *place = place[-1];
            *place = key;
        }
        if (moves > MOVES_PER_KEY * count) return false;
    }
    return true;
}

static int compare_keys(const void *first, const void *second) {
    uint32_t a = *(const uint32_t *)first, b = *(const uint32_t *)second;
    return (a > b) - (a < b);
}

const uint32_t *sort_even_keys(const uint32_t *keys, size_t count, uint32_t *scratch) {
    int bits = slot_bits(count);
    uint32_t *sorted = scratch + ((size_t)1 << bits) + MARGIN;
    sorted[-1] = 0;
    memset(sorted + count, 0xFF, MARGIN * sizeof *sorted);
    sort_by_slot(keys, count, bits, scratch, sorted);
    for (int round = 0; round < EXCHANGE_ROUNDS; round++) {
        exchange_pairs(sorted, count);
        exchange_pairs(sorted + 1, count);
    }
    if (!insert_strays(sorted, count)) qsort(sorted, count, sizeof *sorted, compare_keys);
    return sorted;
}
