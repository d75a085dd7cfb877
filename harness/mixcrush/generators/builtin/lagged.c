/* Lagged Fibonacci generators: x[n] = x[n - size] + x[n - lag], or the same with exclusive or. */
#include "generators/builtin/lagged.h"

ALWAYS_INLINE void renew(table *self, uint64_t combine(uint64_t, uint64_t)) {
    const size_t size = self->size, lag = self->lag;
    uint64_t *x = self->words;
    for (size_t i = 0; i < lag; i++) x[i] = combine(x[i], x[i + size - lag]);
    for (size_t i = lag; i < size; i++) x[i] = combine(x[i], x[i - lag]);
}

/* Bits above the width never reach those below, so they are masked only in the outputs. */
ALWAYS_INLINE uint64_t sum(uint64_t a, uint64_t b) { return a + b; }
ALWAYS_INLINE uint64_t exclusive_or(uint64_t a, uint64_t b) { return a ^ b; }
ALWAYS_INLINE uint64_t without_lowest_bit(uint64_t word) { return word >> 1; }

static void add(table *self) { renew(self, sum); }
static void shift_register(table *self) { renew(self, exclusive_or); }

EXPORT size_t additive_fill(void *state, void *outputs, size_t count) {
    return fill_from_table(state, outputs, count, add, unchanged);
}

EXPORT size_t glibc_random_fill(void *state, void *outputs, size_t count) {
    return fill_from_table(state, outputs, count, add, without_lowest_bit);
}

EXPORT size_t shift_register_fill(void *state, void *outputs, size_t count) {
    return fill_from_table(state, outputs, count, shift_register, unchanged);
}
