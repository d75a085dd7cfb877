/* Deals keys into buckets small enough for the cache. A bucket is a chain of chunks from a pool,
 * so however unevenly the keys fall, the memory is the same. */
#ifndef MIXCRUSH_CELLS_PARTITION_H
#define MIXCRUSH_CELLS_PARTITION_H

#include <string.h>

#include "kernels/cells/batches.h"

enum { BUCKET_BITS = 10, BUCKETS = 1 << BUCKET_BITS, CHUNK_BYTES = 8192 };

typedef struct {
    const void *start;
    size_t bytes;
} span;

typedef struct {
    char *chunks;
    uint32_t *next; /* of each chunk, in its bucket or among the free ones */
    uint32_t fresh, freed;
    span *spans; /* the bucket that was last emptied */
} chunk_pool;

typedef struct {
    chunk_pool *pool;
    char *cursor[BUCKETS];
    uint32_t first[BUCKETS];
} partition;

/* Room for this many bytes of keys, in one or two partitions. */
chunk_pool pool_carve(workspace *from, size_t bytes);
void partition_open(partition *self, chunk_pool *pool);
char *partition_extend(partition *self, const char *full_end);

/* Closes a bucket and lists its keys in `pool->spans`, which end with an empty span. They are
 * valid until the pool is next used. Returns their bytes. */
size_t partition_empty(partition *self, size_t bucket);

/* Makes room for a key of `size` bytes in each of `width` buckets, BATCH at most. */
SPECIALISED void partition_reserve(partition *self, const size_t *buckets, int width, size_t size,
                                   char **places) {
#pragma GCC unroll 8
    for (int k = 0; k < width; k++) {
        char *cursor = (places[k] = self->cursor[buckets[k]]) + size;
        __builtin_prefetch(places[k] + 8, 1); /* the next line, a key or two before it is needed */
        if (__builtin_expect((uintptr_t)cursor % CHUNK_BYTES == 0, 0))
            cursor = partition_extend(self, cursor);
        self->cursor[buckets[k]] = cursor;
    }
}

/* IN_BATCHES over some spans, with `batch` pointing at the keys, while the next span is fetched. */
#define SPANS_IN_BATCHES(type, spans, ...)                               \
    for (const span *part = (spans); part->bytes; part++) {              \
        const type *keys_here = part->start, *keys_next = part[1].start; \
        IN_BATCHES(part->bytes / sizeof(type), {                         \
            const type *batch = keys_here + i;                           \
            __builtin_prefetch(keys_next + i, 0, 0);                     \
            __VA_ARGS__;                                                 \
        });                                                              \
    }

#endif
