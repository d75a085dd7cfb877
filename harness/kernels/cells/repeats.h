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

INLINE void repeats_add(repeat_counter *self, uint64_t key) {
    const int spare_bits = 64 - REPEAT_KEY_BITS;
    uint64_t scrambled = key * (UINT64_C(0x278DDE6E5FD) << spare_bits);
    uint32_t stored = (uint32_t)(scrambled >> spare_bits);
    partition_put(&self->buckets, scrambled >> (64 - BUCKET_BITS), &stored, sizeof stored);
}

/* Closes the counter, and gives its chunks back to the pool. */
uint64_t repeats_count(repeat_counter *self);

#endif
