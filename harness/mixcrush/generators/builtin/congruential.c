/* Generators on x -> a x + c mod 2^64. A smaller power of two stands in the top bits of x and c. */
#include "generators/simd.h"
#include "generators/source.h"

typedef struct {
    uint64_t x; /* what the next output is made from */
    uint64_t a, c, width;
} congruence;

typedef void writer(const congruence *rule, uint64_t x, void *outputs, size_t index);

/* Each x comes from the one four before it, so that four products run side by side. */
ALWAYS_INLINE size_t fill(congruence *state, void *outputs, size_t count, writer write) {
    const congruence rule = *state;
    const uint64_t a = rule.a, c = rule.c, a4 = a * a * a * a, c4 = (((a + 1) * a + 1) * a + 1) * c;
    uint64_t x0 = rule.x, x1 = a * x0 + c, x2 = a * x1 + c, x3 = a * x2 + c;
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++) {
        write(&rule, x0, outputs, i);
        uint64_t x4 = a4 * x0 + c4;
        x0 = x1, x1 = x2, x2 = x3, x3 = x4;
    }
    state->x = x0;
    return count;
}

ALWAYS_INLINE void narrow(const congruence *rule, uint64_t x, void *outputs, size_t index) {
    ((uint32_t *)outputs)[index] = (uint32_t)(x >> (64 - rule->width));
}

ALWAYS_INLINE void wide(const congruence *rule, uint64_t x, void *outputs, size_t index) {
    ((uint64_t *)outputs)[index] = x >> (64 - rule->width);
}

/* 26 bits of one of Java's steps and 27 of the next. Here the rule takes both steps at once. */
ALWAYS_INLINE void java_double(const congruence *rule, uint64_t x, void *outputs, size_t index) {
    (void)rule;
    uint64_t second = x * 0x5deece66d + (11 << 16);
    ((uint64_t *)outputs)[index] = x >> (64 - 26) << 27 | second >> (64 - 27);
}

/* O'Neill's XSH RR: an xorshift, then a rotation that the top five bits choose. */
ALWAYS_INLINE void permuted(const congruence *rule, uint64_t x, void *outputs, size_t index) {
    (void)rule;
    uint32_t word = (uint32_t)((x ^ x >> 18) >> 27), turn = (uint32_t)(x >> 59);
    ((uint32_t *)outputs)[index] = word >> turn | word << (-turn & 31);
}

EXPORT size_t lcg_fill(void *state, void *outputs, size_t count) {
    congruence *rule = state;
    return rule->width <= 32 ? fill(rule, outputs, count, narrow) : fill(rule, outputs, count, wide);
}

EXPORT size_t java_double_fill(void *state, void *outputs, size_t count) {
    return fill(state, outputs, count, java_double);
}

EXPORT size_t pcg32_fill(void *state, void *outputs, size_t count) {
    return fill(state, outputs, count, permuted);
}
