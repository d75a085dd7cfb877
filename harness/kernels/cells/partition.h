/* Deals keys into buckets small enough for the cache. A bucket is a chain of chunks from a pool,
 * so however unevenly the keys fall, the memory is the same. */
#ifndef MIXCRUSH_CELLS_PARTITION_H
#define MIXCRUSH_CELLS_PARTITION_H

#include <string.h>

#include "kernels/cells/workspace.h"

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

INLINE void partition_put(partition *self, size_t bucket, const void *key, size_t size) {
    char *cursor = self->cursor[bucket];
    memcpy(cursor, key, size);
    __builtin_prefetch(cursor + LINE_BYTES, 1, 2);
    cursor += size;
    if (__builtin_expect((uintptr_t)cursor % CHUNK_BYTES == 0, 0))
        cursor = partition_extend(self, cursor);
    self->cursor[bucket] = cursor;
}

/* Runs the statement for each `key` of the spans, while the next span is fetched. */
#define FOR_EACH_KEY(type, spans, ...)                                         \
    for (const span *part = (spans); part->bytes; part++) {                    \
        const type *at = part->start, *end = at + part->bytes / sizeof(type);  \
        const char *ahead = part[1].start;                                     \
        enum { LINE_KEYS = LINE_BYTES / sizeof(type) };                        \
        for (; end - at >= LINE_KEYS; at += LINE_KEYS, ahead += LINE_BYTES) {  \
            __builtin_prefetch(ahead, 0, 2);                                   \
            _Pragma("GCC unroll 16") for (int nth = 0; nth < LINE_KEYS; nth++) { \
                type key = at[nth];                                            \
                __VA_ARGS__;                                                   \
            }                                                                  \
        }                                                                      \
        for (; at < end; at++) {                                               \
            type key = *at;                                                    \
            __VA_ARGS__;                                                       \
        }                                                                      \
    }

#endif
