/* Marsaglia's xorshift generators, and Blackman and Vigna's xoroshiro and xoshiro.
 *
 * Each is a linear step on at most four words, and a scrambler that makes an output of them. */
#include "generators/simd.h"
#include "generators/source.h"

/* The body of a fill function. `output` takes one step on the words s[0] to s[size - 1]. */
#define FILL(word, size, output)                                     \
    uint64_t *stored = state;                                        \
    word s[size], *words = outputs;                                  \
    for (int i = 0; i < size; i++) s[i] = (word)stored[i];           \
    for (size_t i = 0; i < count; i++) words[i] = output;            \
    for (int i = 0; i < size; i++) stored[i] = s[i];                 \
    return count

#define ROTATED(word, bits) ((word) << (bits) | (word) >> (8 * sizeof(word) - (bits)))

ALWAYS_INLINE uint32_t xorshift32(uint32_t *s) {
    *s ^= *s << 13;
    *s ^= *s >> 17;
    return *s ^= *s << 5;
}

ALWAYS_INLINE uint64_t xorshift64(uint64_t *s) {
    *s ^= *s << 13;
    *s ^= *s >> 7;
    return *s ^= *s << 17;
}

ALWAYS_INLINE uint64_t xorshift64_star(uint64_t *s) {
    *s ^= *s >> 12;
    *s ^= *s << 25;
    return (*s ^= *s >> 27) * 0x2545f4914f6cdd1d;
}

ALWAYS_INLINE uint32_t xorshift128(uint32_t *s) {
    uint32_t oldest = s[0] ^ s[0] << 11;
    s[0] = s[1], s[1] = s[2], s[2] = s[3];
    return s[3] ^= s[3] >> 19 ^ oldest ^ oldest >> 8;
}

/* With the shifts that web browsers took for Math.random. */
ALWAYS_INLINE uint64_t xorshift128_plus(uint64_t *s) {
    uint64_t oldest = s[0] ^ s[0] << 23;
    s[0] = s[1];
    s[1] ^= s[1] >> 26 ^ oldest ^ oldest >> 17;
    return s[0] + s[1];
}

/* The steps below pass on an `output` that was made from the words before the step. */

ALWAYS_INLINE uint64_t xoroshiro128(uint64_t *s, int a, int b, int c, uint64_t output) {
    uint64_t both = s[0] ^ s[1];
    s[0] = ROTATED(s[0], a) ^ both ^ both << b;
    s[1] = ROTATED(both, c);
    return output;
}

#define XOSHIRO(name, word, shift, rotation)          \
    ALWAYS_INLINE word name(word *s, word output) {   \
        word even = s[0] ^ s[2], odd = s[1] ^ s[3];   \
        s[0] ^= odd;                                  \
        s[2] = even ^ s[1] << shift;                  \
        s[1] ^= even;                                 \
        s[3] = ROTATED(odd, rotation);                \
        return output;                                \
    }

XOSHIRO(xoshiro128, uint32_t, 9, 11)
XOSHIRO(xoshiro256, uint64_t, 17, 45)

EXPORT size_t xorshift32_fill(void *state, void *outputs, size_t count) {
    FILL(uint32_t, 1, xorshift32(s));
}

EXPORT size_t xorshift64_fill(void *state, void *outputs, size_t count) {
    FILL(uint64_t, 1, xorshift64(s));
}

EXPORT size_t xorshift64star_fill(void *state, void *outputs, size_t count) {
    FILL(uint64_t, 1, xorshift64_star(s));
}

EXPORT size_t xorshift128_fill(void *state, void *outputs, size_t count) {
    FILL(uint32_t, 4, xorshift128(s));
}

EXPORT size_t xorshift128plus_fill(void *state, void *outputs, size_t count) {
    FILL(uint64_t, 2, xorshift128_plus(s));
}

EXPORT size_t xoroshiro128plus_fill(void *state, void *outputs, size_t count) {
    FILL(uint64_t, 2, xoroshiro128(s, 24, 16, 37, s[0] + s[1]));
}

EXPORT size_t xoroshiro128plusplus_fill(void *state, void *outputs, size_t count) {
    FILL(uint64_t, 2, xoroshiro128(s, 49, 21, 28, ROTATED(s[0] + s[1], 17) + s[0]));
}

EXPORT size_t xoroshiro128starstar_fill(void *state, void *outputs, size_t count) {
    FILL(uint64_t, 2, xoroshiro128(s, 24, 16, 37, ROTATED(s[0] * 5, 7) * 9));
}

EXPORT size_t xoshiro128plus_fill(void *state, void *outputs, size_t count) {
    FILL(uint32_t, 4, xoshiro128(s, s[0] + s[3]));
}

EXPORT size_t xoshiro128plusplus_fill(void *state, void *outputs, size_t count) {
    FILL(uint32_t, 4, xoshiro128(s, ROTATED(s[0] + s[3], 7) + s[0]));
}

EXPORT size_t xoshiro128starstar_fill(void *state, void *outputs, size_t count) {
    FILL(uint32_t, 4, xoshiro128(s, ROTATED(s[1] * 5, 7) * 9));
}

EXPORT size_t xoshiro256plus_fill(void *state, void *outputs, size_t count) {
    FILL(uint64_t, 4, xoshiro256(s, s[0] + s[3]));
}

EXPORT size_t xoshiro256plusplus_fill(void *state, void *outputs, size_t count) {
    FILL(uint64_t, 4, xoshiro256(s, ROTATED(s[0] + s[3], 23) + s[0]));
}

EXPORT size_t xoshiro256starstar_fill(void *state, void *outputs, size_t count) {
    FILL(uint64_t, 4, xoshiro256(s, ROTATED(s[1] * 5, 7) * 9));
}
