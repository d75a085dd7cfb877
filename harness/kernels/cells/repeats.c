#include "kernels/cells/repeats.h"

enum { MOST_FILTER_BITS = 18, MOST_OWNER_BITS = 18, FILTER_WORD_BITS = 5 };

void repeats_carve(repeat_counter *self, workspace *from, size_t most_keys) {
    self->owners = carve(from, 1 << MOST_OWNER_BITS, sizeof(uint32_t));
    self->suspects = carve(from, most_keys + 1, sizeof(uint32_t));
    self->rivals = carve(from, most_keys + 1, sizeof(uint32_t));
}

/* Copies to `suspects` the keys that share their bit of a filter with another: about one in
 * twelve, among which are all the repeats. */
INLINE size_t find_suspects(const span *keys, uint32_t *restrict suspects, int filter_bits) {
    uint32_t filter[1 << (MOST_FILTER_BITS - FILTER_WORD_BITS)];
    const int shift = 32 - (filter_bits - FILTER_WORD_BITS);
    const size_t filter_bytes = (size_t)1 << (filter_bits - 3);

    size_t latecomers = 0;
    memset(filter, 0, filter_bytes);
    FOR_EACH_KEY(uint32_t, keys, {
        uint32_t word = filter[key >> shift], marked = word | 1u << key % 32;
        filter[key >> shift] = marked;
        suspects[latecomers] = key;
        latecomers += word == marked;
    })
    memset(filter, 0, filter_bytes);
    for (size_t i = 0; i < latecomers; i++) filter[suspects[i] >> shift] |= 1u << suspects[i] % 32;

    size_t count = 0;
    FOR_EACH_KEY(uint32_t, keys, {
        suspects[count] = key;
        count += filter[key >> shift] >> key % 32 & 1;
    })
    return count;
}

/* In each round one key comes to own each slot of a table. It and its repeats leave, and the
 * other keys go on to a round with another hash. No branch depends on a key. */
static size_t count_exactly(uint32_t *keys, size_t count, uint32_t *rivals, uint32_t *owners) {
    size_t repeats = 0;
    for (uint32_t factor = 0x9E3779B1; count > 1; factor *= 0x2C1B3C6D) {
        int shift = 32 - (int)smaller((size_t)bit_length(count) + 2, MOST_OWNER_BITS);
        for (size_t i = 0; i < count; i++) owners[keys[i] * factor >> shift] = (uint32_t)i;
        size_t left = 0, distinct = 0;
        for (size_t i = 0; i < count; i++) {
            uint32_t key = keys[i], owner = owners[key * factor >> shift];
            distinct += owner == i;
            rivals[left] = key;
            left += keys[owner] != key;
        }
        repeats += count - left - distinct;
        uint32_t *spent = keys;
        keys = rivals, rivals = spent, count = left;
    }
    return repeats;
}

uint64_t repeats_count(repeat_counter *self) {
    enum { FEW_KEYS = 2048, SMALL_FILTER_BITS = 15 };
    const span *keys = self->buckets.pool->spans;
    uint64_t repeats = 0;
    for (size_t bucket = 0; bucket < BUCKETS; bucket++) {
        size_t count = partition_empty(&self->buckets, bucket) / sizeof(uint32_t);
        size_t suspects = count < FEW_KEYS ? find_suspects(keys, self->suspects, SMALL_FILTER_BITS)
                                           : find_suspects(keys, self->suspects, MOST_FILTER_BITS);
        repeats += count_exactly(self->suspects, suspects, self->rivals, self->owners);
    }
    return repeats;
}
