/* In each bucket a Bloom filter finds the few keys that may have come before. Only they, and the
 * keys that resemble them, are compared in full. */
#include "kernels/cells/repeats.h"

enum {
    MAX_FILTER_BITS = 14, /* of a word's number */
    PATTERNS = 1024,
    PATTERN_ONES = 4,
    MARK_BITS = 14,
    MAX_OWNER_BITS = 18,
};

/* A key's top bits choose a word of the filter, and its low bits a pattern to set there. */
typedef struct {
    uint32_t patterns[PATTERNS], words[1 << MAX_FILTER_BITS];
    uint8_t marks[1 << MARK_BITS]; /* left by the keys whose pattern was set already */
} bloom_filter;

void repeats_carve(repeat_counter *self, workspace *from, size_t most_keys) {
    self->owners = carve(from, 1 << MAX_OWNER_BITS, sizeof(uint32_t));
    self->suspects = carve(from, most_keys + BATCH, sizeof(uint32_t));
    self->rivals = carve(from, most_keys + BATCH, sizeof(uint32_t));
}

static void choose_patterns(uint32_t *patterns) {
    uint64_t state = 1;
    for (uint32_t *pattern = patterns; pattern < patterns + PATTERNS; pattern++)
        for (*pattern = 0; __builtin_popcount(*pattern) < PATTERN_ONES;)
            *pattern |= 1u << ((state *= 0xD1342543DE82EF95) >> 59);
}

static inline size_t mark_of(uint32_t key) { return key >> (32 - MARK_BITS); }

SPECIALISED void filter_keys(bloom_filter *filter, const uint32_t *keys, int width, int shift) {
    size_t loaded[BATCH];
    for (int k = 0; k < width; k++) loaded[k] = load_now(keys[k]);
#pragma GCC unroll 8
    for (int k = 0; k < width; k++) {
        uint32_t before = filter->words[loaded[k] >> shift];
        uint32_t after = before | filter->patterns[loaded[k] % PATTERNS];
        filter->words[loaded[k] >> shift] = after;
        if (__builtin_expect(after == before, 0))
            filter->marks[mark_of(*(const volatile uint32_t *)(keys + k))] = 1;
    }
}

/* Copies to `suspects` about one key in a hundred, among which are all that have an equal. The
 * rare branches load their key again, since keeping it would slow the common case. */
static size_t find_suspects(bloom_filter *filter, const span *keys, size_t count,
                            uint32_t *suspects) {
    const int filter_bits = (int)at_most((size_t)bit_length(count) - 1, MAX_FILTER_BITS);
    memset(filter->marks, 0, sizeof filter->marks);
    memset(filter->words, 0, sizeof *filter->words << filter_bits);
    SPANS_IN_BATCHES(uint32_t, keys, filter_keys(filter, batch, width, 32 - filter_bits))
    uint32_t *kept = suspects;
    for (const span *part = keys; part->bytes; part++) {
        const uint32_t *here = part->start;
        size_t size = part->bytes / sizeof *here;
#pragma GCC unroll 8
        for (size_t i = 0; i < size; i++)
            if (__builtin_expect(filter->marks[mark_of(here[i])], 0))
                *kept++ = *(const volatile uint32_t *)(here + i);
    }
    return (size_t)(kept - suspects);
}

/* In each round one key comes to own each slot of a table. It and its repeats leave, and the
 * other keys go on to a round with another hash. No branch depends on a key. */
static size_t count_exactly(uint32_t *keys, size_t count, uint32_t *rivals, uint32_t *owners) {
    size_t repeats = 0;
    for (uint32_t factor = 0x9E3779B1; count > 1; factor *= 0x2C1B3C6D) {
        int shift = 32 - (int)at_most((size_t)bit_length(count) + 2, MAX_OWNER_BITS);
        for (size_t i = 0; i < count; i++) owners[keys[i] * factor >> shift] = (uint32_t)i;
        size_t left = 0, distinct = 0;
        IN_BATCHES(count, {
            size_t beaten[BATCH];
            for (int k = 0; k < width; k++) {
                uint32_t owner = owners[keys[i + k] * factor >> shift];
                distinct += owner == i + k;
                beaten[k] = load_now(keys[owner] != keys[i + k]);
            }
            for (int k = 0; k < width; left += beaten[k++]) rivals[left] = keys[i + k];
        });
        repeats += count - left - distinct;
        uint32_t *spent = keys;
        keys = rivals, rivals = spent, count = left;
    }
    return repeats;
}

uint64_t repeats_count(repeat_counter *self) {
    bloom_filter filter;
    uint64_t repeats = 0;
    choose_patterns(filter.patterns);
    for (size_t bucket = 0; bucket < BUCKETS; bucket++) {
        size_t count = partition_empty(&self->buckets, bucket) / sizeof(uint32_t);
        if (count < 2) continue;
        size_t suspects = find_suspects(&filter, self->buckets.pool->spans, count, self->suspects);
        repeats += count_exactly(self->suspects, suspects, self->rivals, self->owners);
    }
    return repeats;
}
