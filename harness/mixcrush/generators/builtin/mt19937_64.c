/* Nishimura's Mersenne Twister for 64-bit words. */
#include "generators/builtin/lagged.h"

enum { WORDS = 312, MIDDLE = 156, LOWER_BITS = 0x7fffffff };

ALWAYS_INLINE uint64_t twist(uint64_t oldest, uint64_t next, uint64_t middle) {
    uint64_t joined = (oldest & ~(uint64_t)LOWER_BITS) | (next & LOWER_BITS);
    return middle ^ joined >> 1 ^ (-(next & 1) & 0xb5026f5aa96619e9);
}

static void renew(table *self) {
    uint64_t *x = self->words;
    for (int i = 0; i < MIDDLE; i++) x[i] = twist(x[i], x[i + 1], x[i + MIDDLE]);
    for (int i = MIDDLE; i < WORDS - 1; i++) x[i] = twist(x[i], x[i + 1], x[i - MIDDLE]);
    x[WORDS - 1] = twist(x[WORDS - 1], x[0], x[MIDDLE - 1]);
}

ALWAYS_INLINE uint64_t temper(uint64_t word) {
    word ^= word >> 29 & 0x5555555555555555;
    word ^= word << 17 & 0x71d67fffeda60000;
    word ^= word << 37 & 0xfff7eee000000000;
    return word ^ word >> 43;
}

EXPORT size_t mt19937_64_fill(void *state, void *outputs, size_t count) {
    return fill_from_table(state, outputs, count, renew, temper);
}
