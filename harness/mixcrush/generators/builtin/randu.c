#include <stdlib.h>

#include "generators/source.h"

enum { MULTIPLIER = 65539, MASK = 0x7fffffff, LANES = 32 };

typedef struct {
    source outputs;
    uint32_t last;
} randu;

static size_t fill(void *state, void *outputs, size_t count) {
    randu *self = state;
    uint32_t *words = outputs, stride = 1;
    size_t i = 0;
    for (; i < count && i < LANES; i++) {
        stride *= MULTIPLIER;
        words[i] = self->last * stride & MASK;
    }
    /* Leapfrogging lets the products run side by side. */
    for (; i < count; i++) words[i] = words[i - LANES] * stride & MASK;
    if (count) self->last = words[count - 1];
    return count;
}

EXPORT source *randu_create(uint32_t seed) {
    randu *self = malloc(sizeof *self);
    if (self) *self = (randu){{.state = self, .fill = fill, .width = 31}, seed};
    return (source *)self;
}

EXPORT void randu_multiply(source *outputs, uint32_t factor) {
    randu *self = outputs->state;
    self->last = self->last * factor & MASK;
}
