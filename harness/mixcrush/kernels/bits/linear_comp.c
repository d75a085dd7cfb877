/* Berlekamp-Massey without its polynomials. Each is kept as its product with the sequence, whose
 * next bit is the discrepancy: a step is then one shifted XOR, with no inner product. */
#include "kernels/bits/bit_string.h"

/* The bits from `position` on, 64 to a limb, the first of them highest. */
typedef struct {
    uint64_t *limbs;
    size_t position;
} series;

/* It spoils the bits before the target's position, and loads up to a limb before the source's. */
static void add_series(series target, series source, size_t bits) {
    size_t lead = target.position % 64, from = source.position - lead, shift = from % 64;
    uint64_t *restrict to = target.limbs + target.position / 64;
    const uint64_t *restrict limbs = source.limbs + from / 64;
    for (size_t limb = 0; limb < (lead + bits + 63) / 64; limb++)
        to[limb] ^= limbs[limb] << shift | limbs[limb + 1] >> 1 >> (63 - shift);
}

enum { LEADING_LIMBS = 2, TRAILING_LIMBS = 2 };

EXPORT size_t linear_comp_limbs(size_t n) {
    return 2 * (LEADING_LIMBS + (n + 63) / 64 + TRAILING_LIMBS);
}

/* Counts the jumps in the linear complexity of n bits, by size from 1 to `classes` or more.
 * `limbs` is `linear_comp_limbs` zeros. */
EXPORT void linear_comp_jumps(const uint8_t *string, size_t n, uint64_t *limbs, size_t classes,
                              int64_t *counts) {
    series current = {limbs, 64 * LEADING_LIMBS};
    series previous = {limbs + linear_comp_limbs(n) / 2, current.position - 1};
    previous.limbs[LEADING_LIMBS - 1] = 1;
    for (size_t limb = 0; limb < (n + 63) / 64; limb++)
        current.limbs[LEADING_LIMBS + limb] = previous.limbs[LEADING_LIMBS + limb] =
            load_bits(string + 8 * limb);

    for (size_t done = 0, complexity = 0; done < n; done++, current.position++) {
        if (!(current.limbs[current.position / 64] << current.position % 64 >> 63)) continue;
        if (2 * complexity <= done) {
            size_t jump = done + 1 - 2 * complexity;
            counts[at_most(jump, classes) - 1]++;
            complexity += jump;
            series replaced = previous;
            previous = current;
            current = replaced;
        }
        add_series(current, previous, n - done);
    }
}
