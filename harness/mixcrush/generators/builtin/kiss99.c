/* Marsaglia's KISS of 1999: two multiply-with-carry generators, an xorshift and an LCG. */
#include "generators/source.h"

EXPORT size_t kiss99_fill(void *state, void *outputs, size_t count) {
    uint64_t *s = state;
    uint32_t *words = outputs, upper = (uint32_t)s[0], lower = (uint32_t)s[1];
    uint32_t shifted = (uint32_t)s[2], congruent = (uint32_t)s[3];
    for (size_t i = 0; i < count; i++) {
        upper = 36969 * (upper & 0xffff) + (upper >> 16);
        lower = 18000 * (lower & 0xffff) + (lower >> 16);
        shifted ^= shifted << 17;
        shifted ^= shifted >> 13;
        shifted ^= shifted << 5;
        congruent = 69069 * congruent + 1234567;
        words[i] = (((upper << 16) + lower) ^ congruent) + shifted;
    }
    s[0] = upper, s[1] = lower, s[2] = shifted, s[3] = congruent;
    return count;
}
