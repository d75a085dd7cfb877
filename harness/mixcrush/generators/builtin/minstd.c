/* Lehmer's x -> a x mod 2^31 - 1, plain and shuffled. */
#include "generators/source.h"

enum { MODULUS = 0x7fffffff, LANES = 32, SLOTS = 256 };

typedef struct {
    uint64_t x, a;
    uint64_t last, slots[]; /* of the shuffled one alone */
} lehmer;

/* A product is never 0 mod the prime, so two folds reduce it fully. */
static inline uint32_t times(uint32_t a, uint32_t b) {
    uint64_t product = (uint64_t)a * b;
    uint32_t folded = (uint32_t)(product & MODULUS) + (uint32_t)(product >> 31);
    return (folded & MODULUS) + (folded >> 31);
}

EXPORT size_t minstd_fill(void *state, void *outputs, size_t count) {
    lehmer *self = state;
    uint32_t *words = outputs, stride = 1;
    size_t i = 0;
    for (; i < count && i < LANES; i++) {
        stride = times(stride, (uint32_t)self->a);
        words[i] = times((uint32_t)self->x, stride);
    }
    /* Leapfrogging lets the products run side by side. */
    for (; i < count; i++) words[i] = times(words[i - LANES], stride);
    if (count) self->x = words[count - 1];
    return count;
}

/* Bays and Durham's shuffle: each output picks the slot that gives the next one. */
EXPORT size_t knuth_b_fill(void *state, void *outputs, size_t count) {
    lehmer *self = state;
    uint32_t *words = outputs;
    uint64_t last = self->last;
    minstd_fill(state, outputs, count);
    for (size_t i = 0; i < count; i++) {
        uint64_t *slot = self->slots + SLOTS * (last - 1) / (MODULUS - 1);
        last = *slot;
        *slot = words[i];
        words[i] = (uint32_t)last;
    }
    self->last = last;
    return count;
}
