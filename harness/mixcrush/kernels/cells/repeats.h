/* Counts the keys that equal an earlier one. A key is scrambled one-to-one; ten of its bits
 * choose a bucket, so only the other 32 are stored. */
#ifndef MIXCRUSH_CELLS_REPEATS_H
#define MIXCRUSH_CELLS_REPEATS_H

#include "kernels/cells/partition.h"

enum { REPEAT_KEY_BITS = BUCKET_BITS + 32 };

typedef struct {
    partition buckets;
    uint32_t *suspects, *rivals, *owners;
} repeat_counter;

void repeats_carve(repeat_counter *self, workspace *from, size_t most_keys);

static inline void repeats_open(repeat_counter *self, chunk_pool *pool) {
    partition_open(&self->buckets, pool);
}

/* Adds up to BATCH keys. */
SPECIALISED void repeats_add(repeat_counter *self, const uint64_t *keys, int width) {
    const uint64_t factor = 0x278DDE6E5FD; /* 2^42 over the golden ratio, odd */
    size_t buckets[BATCH];
    char *places[BATCH];
    for (int k = 0; k < width; k++)
        buckets[k] = load_now(keys[k]) * (factor << (64 - REPEAT_KEY_BITS)) >> (64 - BUCKET_BITS);
    partition_reserve(&self->buckets, buckets, width, sizeof(uint32_t), places);
    for (int k = 0; k < width; k++) *(uint32_t *)places[k] = (uint32_t)keys[k] * (uint32_t)factor;
}

/* Closes the counter, and gives its chunks back to the pool. */
uint64_t repeats_count(repeat_counter *self);

#endif
