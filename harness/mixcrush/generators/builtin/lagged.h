/* Generators that keep their last `size` words, and renew them all at once. */
#ifndef MIXCRUSH_LAGGED_H
#define MIXCRUSH_LAGGED_H

#include "generators/simd.h"
#include "generators/source.h"

/* `table_state` in lagged.py fills this in. */
typedef struct {
    uint64_t size, lag, width;
    uint64_t used; /* how many of the words have been given out */
    uint64_t borrow;
    uint64_t words[]; /* the oldest first */
} table;

/* With no `outputs`, it passes over `count` of them. */
ALWAYS_INLINE size_t fill_from_table(table *self, void *outputs, size_t count, void renew(table *),
                                     uint64_t output_of(uint64_t word)) {
    const uint64_t mask = UINT64_MAX >> (64 - self->width);
    for (size_t done = 0, part; done < count; done += part) {
        if (self->used == self->size) {
            renew(self);
            self->used = 0;
        }
        const uint64_t *words = self->words + self->used;
        part = count - done < self->size - self->used ? count - done : self->size - self->used;
        self->used += part;
        if (!outputs) continue;
        if (self->width <= 32)
            for (size_t i = 0; i < part; i++)
                ((uint32_t *)outputs)[done + i] = (uint32_t)(output_of(words[i]) & mask);
        else
            for (size_t i = 0; i < part; i++)
                ((uint64_t *)outputs)[done + i] = output_of(words[i]) & mask;
    }
    return count;
}

ALWAYS_INLINE uint64_t unchanged(uint64_t word) { return word; }

#endif
