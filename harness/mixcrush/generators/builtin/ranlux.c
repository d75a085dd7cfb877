/* Marsaglia and Zaman's subtract-with-borrow, and Luscher's RANLUX, which discards most of it. */
#include "generators/builtin/lagged.h"

static void subtract(table *self) {
    const size_t size = self->size, lag = self->lag;
    const uint64_t mask = UINT64_MAX >> (64 - self->width);
    uint64_t *x = self->words, borrow = self->borrow;
    for (size_t i = 0; i < size; i++) {
        uint64_t difference = x[i < lag ? i + size - lag : i - lag] - x[i] - borrow;
        borrow = difference >> 63;
        x[i] = difference & mask;
    }
    self->borrow = borrow;
}

EXPORT size_t subtract_with_borrow_fill(void *state, void *outputs, size_t count) {
    return fill_from_table(state, outputs, count, subtract, unchanged);
}

/* The table follows this in the state. */
typedef struct {
    uint64_t block, kept, given;
} blocks;

EXPORT size_t ranlux_fill(void *state, void *outputs, size_t count) {
    blocks *self = state;
    table *base = (table *)(self + 1);
    const size_t output_bytes = base->width <= 32 ? sizeof(uint32_t) : sizeof(uint64_t);
    for (size_t done = 0, part; done < count; done += part) {
        if (self->given == self->kept) {
            subtract_with_borrow_fill(base, NULL, self->block - self->kept);
            self->given = 0;
        }
        part = count - done < self->kept - self->given ? count - done : self->kept - self->given;
        self->given += subtract_with_borrow_fill(base, (char *)outputs + done * output_bytes, part);
    }
    return count;
}
