#include "kernels/cells/partition.h"

static const uint32_t NO_CHUNK = UINT32_MAX;

chunk_pool pool_carve(workspace *from, size_t bytes) {
    /* In each of two partitions, a bucket's first and last chunks are partly empty. */
    size_t chunks = bytes / CHUNK_BYTES + 4 * BUCKETS;
    chunk_pool pool = {.freed = NO_CHUNK};
    pool.next = carve(from, chunks, sizeof *pool.next);
    pool.spans = carve(from, chunks, sizeof *pool.spans);
    uintptr_t start = (uintptr_t)carve(from, chunks + 2, CHUNK_BYTES);
    pool.chunks = (char *)((start + CHUNK_BYTES - 1) / CHUNK_BYTES * CHUNK_BYTES);
    return pool;
}

static uint32_t take_chunk(chunk_pool *pool) {
    uint32_t chunk = pool->freed;
    if (chunk == NO_CHUNK) return pool->fresh++;
    pool->freed = pool->next[chunk];
    return chunk;
}

static char *chunk_start(const chunk_pool *pool, uint32_t chunk) {
    return pool->chunks + (size_t)chunk * CHUNK_BYTES;
}

static uint32_t chunk_holding(const chunk_pool *pool, const char *byte) {
    return (uint32_t)((size_t)(byte - pool->chunks) / CHUNK_BYTES);
}

/* Buckets fill at one pace: starting them apart keeps them out of each other's cache sets. */
static size_t stagger(size_t bucket) { return bucket * LINE_BYTES % CHUNK_BYTES; }

void partition_open(partition *self, chunk_pool *pool) {
    self->pool = pool;
    for (size_t bucket = 0; bucket < BUCKETS; bucket++) {
        self->first[bucket] = take_chunk(pool);
        self->cursor[bucket] = chunk_start(pool, self->first[bucket]) + stagger(bucket);
    }
}

char *partition_extend(partition *self, const char *full_end) {
    uint32_t chunk = take_chunk(self->pool);
    self->pool->next[chunk_holding(self->pool, full_end - 1)] = chunk;
    char *start = chunk_start(self->pool, chunk);
    __builtin_prefetch(start, 1, 2);
    return start;
}

size_t partition_empty(partition *self, size_t bucket) {
    chunk_pool *pool = self->pool;
    uint32_t chunk = self->first[bucket], last = chunk_holding(pool, self->cursor[bucket]);
    span *part = pool->spans;
    size_t bytes = 0;
    for (size_t skipped = stagger(bucket);; skipped = 0, chunk = pool->next[chunk]) {
        const char *start = chunk_start(pool, chunk) + skipped;
        size_t filled =
            chunk == last ? (size_t)(self->cursor[bucket] - start) : CHUNK_BYTES - skipped;
        *part++ = (span){start, filled};
        bytes += filled;
        if (chunk == last) break;
    }
    /* An empty span's address is only fetched: the next bucket is the one to be read next. */
    *part = (span){chunk_start(pool, self->first[(bucket + 1) % BUCKETS]), 0};
    pool->next[last] = pool->freed;
    pool->freed = self->first[bucket];
    return bytes;
}
