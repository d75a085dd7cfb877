#include "kernels/cells/sort.h"

#include <stdbool.h>
#ifdef __AVX2__
#include <immintrin.h>
#endif

enum { FEW_KEYS = 24, DIGIT_BITS = 8, MAX_BIN_BITS = 14 };

/* Under these top bits, keys are ordinary doubles in the same order: AVX2 has a minimum and a
 * maximum for doubles, but not for 64-bit integers. */
static const uint64_t AS_DOUBLE = UINT64_C(1) << 62, ABOVE_ALL = UINT64_C(3) << 61;

/* Inserts keys[from..to) among the sorted ones before them, and returns the moves that took. */
static size_t insert(uint64_t *keys, size_t from, size_t to) {
    size_t moves = 0;
    for (size_t i = from; i < to; i++) {
        uint64_t key = keys[i];
        size_t place = i;
        for (; place && keys[place - 1] > key; place--) keys[place] = keys[place - 1];
        keys[place] = key;
        moves += i - place;
    }
    return moves;
}

void sort_keys(uint64_t *keys, size_t count, uint64_t *spare) {
    if (count <= FEW_KEYS) {
        insert(keys, 1, count);
        return;
    }
    uint64_t differing = 0;
    for (size_t i = 1; i < count; i++) differing |= keys[i] ^ keys[0];
    if (!differing) return;
    int bits = bit_length(differing);
    int digit_bits = (int)at_most(at_most(DIGIT_BITS, bits), bit_length(count) - 2);
    size_t digits = (size_t)1 << digit_bits, shift = (size_t)(bits - digit_bits);

    uint32_t next[(1 << DIGIT_BITS) + 1];
    memset(next, 0, (digits + 1) * sizeof *next);
    for (size_t i = 0; i < count; i++) next[(keys[i] >> shift & (digits - 1)) + 1]++;
    for (size_t digit = 1; digit < digits; digit++) next[digit] += next[digit - 1];
    for (size_t i = 0; i < count; i++) spare[next[keys[i] >> shift & (digits - 1)]++] = keys[i];
    memcpy(keys, spare, count * sizeof *keys);
    for (size_t digit = 0, start = 0; digit < digits; start = next[digit++])
        sort_keys(keys + start, next[digit] - start, spare);
}

/* Turns counts into starts, four at a time: a product sums the fields below each field. */
static void accumulate(uint16_t *counts, size_t bins) {
    const uint64_t EACH_FIELD = 0x0001000100010001;
    _Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "the first field is the lowest");
    for (uint64_t bin = 0, total = 0, four; bin < bins; bin += 4) {
        memcpy(&four, counts + bin, sizeof four);
        uint64_t sums = four * EACH_FIELD, starts = (sums << 16) + total * EACH_FIELD;
        memcpy(counts + bin, &starts, sizeof starts);
        total += sums >> 48;
    }
}

/* Puts nearly every key in place without a branch, if none is far from it: each quarter of the
 * keys flows through a lane that holds back the largest few. */
static void settle(uint64_t *keys, size_t count) {
#ifdef __AVX2__
    enum { HELD = 5 };
    typedef double __attribute__((may_alias)) real;
    size_t quarter = (count + 3) / 4;
    if (quarter < HELD) return;
    real *a = (real *)keys, *b = a + quarter, *c = b + quarter, *d = c + quarter;
    __m256d held[HELD] = {0};
    for (size_t i = 0; i < quarter + HELD; i++) {
        __m256d flowing =
            i < quarter ? (__m256d){a[i], b[i], c[i], d[i]} : _mm256_set1_pd(0x1p1023);
        __m256d least = _mm256_min_pd(held[0], flowing);
        for (int k = 0; k < HELD - 1; k++)
            held[k] = _mm256_min_pd(held[k + 1], _mm256_max_pd(held[k], flowing));
        held[HELD - 1] = _mm256_max_pd(held[HELD - 1], flowing);
        if (i < HELD) continue;
        a[i - HELD] = least[0], b[i - HELD] = least[1];
        c[i - HELD] = least[2], d[i - HELD] = least[3];
    }
#else
    (void)keys, (void)count;
#endif
}

/* Finishes keys that are nearly sorted, or gives up once they prove not to be. */
static bool finish(uint64_t *keys, size_t count) {
    enum { BLOCK = 16, MOVES_A_KEY = 8 };
    size_t moves = 0;
    for (size_t i = 1; i < count; i += BLOCK) {
        uint64_t descents = 0;
#pragma GCC unroll 1
        for (size_t k = 0; k < BLOCK; k++) descents |= keys[i + k] - keys[i + k - 1];
        if (descents >> 63 && (moves += insert(keys, i, i + BLOCK)) > MOVES_A_KEY * count)
            return false;
    }
    return true;
}

/* Takes the next place in each key's bin. With `sorted`, the key goes there. */
SPECIALISED void enter_bins(const uint64_t *keys, int width, uint64_t top, size_t shift,
                            uint16_t *next,
                            uint64_t *sorted) {
    size_t at[BATCH];
    for (int k = 0; k < width; k++) at[k] = (load_now(keys[k]) ^ top) >> shift;
    for (int k = 0; k < width; k++) at[k] = next[at[k]]++;
    if (sorted)
        for (int k = 0; k < width; k++) sorted[at[k]] = keys[k] ^ (top ^ AS_DOUBLE);
}

__attribute__((nonnull)) uint64_t sort_bucket(const span *keys, size_t count, int bits,
                                              uint64_t *sorted, uint64_t *spare) {
    const uint64_t top = *(const uint64_t *)keys->start >> bits << bits, flip = top ^ AS_DOUBLE;
    int bin_bits = (int)at_most(at_most(MAX_BIN_BITS, bits), bit_length(count));
    if (count > UINT16_MAX || bin_bits < 2) {
        uint64_t *copy = sorted;
        SPANS_IN_BATCHES(uint64_t, keys, for (int k = 0; k < width; k++) *copy++ = batch[k] ^ flip)
    } else {
        uint16_t next[1 << MAX_BIN_BITS];
        const size_t bins = (size_t)1 << bin_bits, shift = (size_t)(bits - bin_bits);
        memset(next, 0, bins * sizeof *next);
        SPANS_IN_BATCHES(uint64_t, keys, enter_bins(batch, width, top, shift, next, NULL))
        accumulate(next, bins);
        SPANS_IN_BATCHES(uint64_t, keys, enter_bins(batch, width, top, shift, next, sorted))
        for (size_t i = 0; i < SORT_PADDING; i++) sorted[count + i] = ABOVE_ALL;
        settle(sorted, count);
        if (finish(sorted, count)) return flip;
    }
    sort_keys(sorted, count, spare);
    return flip;
}
