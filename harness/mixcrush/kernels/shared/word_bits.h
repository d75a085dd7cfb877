/* The part of a word that a test looks at. r is in [0, 31] and s in [1, 32]. */
#ifndef MIXCRUSH_WORD_BITS_H
#define MIXCRUSH_WORD_BITS_H

#include <stdint.h>

/* Without its r leading bits: the uniform 2^r u mod 1, times 2^32. */
static inline uint32_t strip_bits(uint32_t word, int r) { return word << r; }

/* The s bits that follow the r leading ones, as an integer. */
static inline uint32_t take_bits(uint32_t word, int r, int s) {
    return strip_bits(word, r) >> (32 - s);
}

/* floor(d u) for the stripped u. TestU01 multiplies doubles, so it agrees where d is a power of
 * two or at most 2^21; beyond that its product may round up to the next integer. */
static inline uint32_t take_digit(uint32_t word, int r, uint32_t d) {
    return (uint32_t)((uint64_t)strip_bits(word, r) * d >> 32);
}

#endif
