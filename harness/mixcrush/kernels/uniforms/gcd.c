/* Stein's binary algorithm, with a pair in every lane. */
#include "kernels/uniforms/groups.h"

/* Several vectors at a time hide the latency of a step. */
enum { VECTORS = 4, PAIRS = VECTORS * LANES, STEPS_PER_CHECK = 2 };

/* Read off the exponent of the lowest set bit, as a float. */
static inline u32v twos_in(u32v numbers) {
    f32v lowest_bit = __builtin_convertvector((i32v)(numbers & -numbers), f32v);
    return (((u32v)lowest_bit >> 23) - 127) & 31;
}

static inline u32v odd_part(u32v numbers) { return numbers >> twos_in(numbers); }

/* In no set order. A pair that holds a 0, or that is not among the first `count`, gives 0. */
static inline void find_divisors(const uint32_t *words, size_t count, int r, int s,
                                 uint32_t divisors[PAIRS]) {
    u32v a[VECTORS], b[VECTORS], shared_twos[VECTORS];
    for (size_t i = 0; i < VECTORS; i++) {
        u32v numbers[2];
        for (size_t half = 0; half < 2; half++) {
            size_t at = (2 * i + half) * LANES;
            numbers[half] = load_words(words + at) << r >> (32 - s);
            numbers[half] &= first_lanes(2 * count - at_most(at, 2 * count));
        }
        u32v first = even_words(numbers[0], numbers[1]), second = odd_words(numbers[0], numbers[1]);
        u32v counted = (u32v)(smaller(first, second) != 0);
        shared_twos[i] = twos_in(first | second);
        a[i] = odd_part(first) & counted;
        b[i] = odd_part(second) & counted;
    }
    /* A finished lane holds its divisor and 0, which further steps leave as they are. */
    for (u32v unfinished = same_words(1); any_set(unfinished);) {
        for (int step = 0; step < STEPS_PER_CHECK; step++)
            for (int i = 0; i < VECTORS; i++) {
                u32v least = smaller(a[i], b[i]);
                a[i] = odd_part(larger(a[i], b[i]) - least);
                b[i] = least;
            }
        unfinished = smaller(a[0], b[0]);
        for (int i = 1; i < VECTORS; i++) unfinished |= smaller(a[i], b[i]);
    }
    for (int i = 0; i < VECTORS; i++)
        store_words(divisors + i * LANES, (a[i] | b[i]) << shared_twos[i]);
}

/* counts[g]: the pairs of s-bit numbers whose greatest common divisor is g, or `highest` and
 * more. A pair that holds a 0 is replaced by the next one; counts[0] means nothing. */
EXPORT void gcd_count(stream *words, uint64_t n, int r, int s, uint32_t highest, int64_t *counts) {
    while (n) {
        word_groups pairs = take_groups(words, 2, n);
        counts[0] = 0;
        for (size_t first = 0; first < pairs.count; first += PAIRS) {
            uint32_t divisors[PAIRS];
            find_divisors(pairs.words + 2 * first, pairs.count - first, r, s, divisors);
            for (size_t i = 0; i < PAIRS; i++) counts[at_most(divisors[i], highest)]++;
            n -= PAIRS;
        }
        n += (uint64_t)counts[0];
    }
}
