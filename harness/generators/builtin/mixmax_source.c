/* A first, plain MIXMAX source. */
#include <stdlib.h>
#include <string.h>

#include "generators/source.h"

#define P ((UINT64_C(1) << 61) - 1)

typedef struct {
    source outputs;
    size_t n, first, skip, next;
    uint64_t s, m, e, x[];
} plain;

static uint64_t add(uint64_t a, uint64_t b) { return a + b >= P ? a + b - P : a + b; }

static uint64_t multiply(uint64_t a, uint64_t b) {
    unsigned __int128 product = (unsigned __int128)a * b;
    return add((uint64_t)product & P, (uint64_t)(product >> 61));
}

static void step(const plain *self, uint64_t *x) {
    uint64_t y = 0, sum = 0, before = 0, special = multiply(self->s, x[1]);
    for (size_t i = 0; i < self->n; i++) y = add(y, x[i]);
    x[0] = y;
    for (size_t i = 1; i < self->n; i++) {
        y = add(y, add(x[i], add(multiply(self->m, sum), multiply(self->e, before))));
        sum = add(sum, before = x[i]);
        x[i] = y;
    }
    x[2] = add(x[2], special);
}

static size_t fill(void *state, void *outputs, size_t count) {
    plain *self = state;
    for (size_t i = 0; i < count; i++) {
        if (self->next == self->n) {
            for (size_t k = 0; k <= self->skip; k++) step(self, self->x);
            self->next = self->first;
        }
        ((uint64_t *)outputs)[i] = self->x[self->next++];
    }
    return count;
}

EXPORT source *mixmax_plain(size_t n, uint64_t s, uint64_t m, uint64_t e, size_t first,
                            size_t skip, uint64_t *x, size_t next, const uint64_t *polynomial) {
    plain *self = calloc(1, sizeof *self + n * sizeof *x);
    if (!self) return NULL;
    *self = (plain){{self, fill, 61}, n, first, skip, next, s, m, e};
    if (!polynomial) memcpy(self->x, x, n * sizeof *x);
    for (size_t j = 0; polynomial && j < n; j++, step(self, x))
        for (size_t i = 0; i < n; i++) self->x[i] = add(self->x[i], multiply(polynomial[j], x[i]));
    return &self->outputs;
}
