#include "kernels/cells/repeats.h"

#include <stdbool.h>
#ifdef __AVX2__
#include <immintrin.h>
#endif

enum { MAX_FILTER_BITS = 18, MAX_OWNER_BITS = 18, FILTER_WORD_BITS = 5 };

void repeats_carve(repeat_counter *self, workspace *from, size_t most_keys) {
    self->owners = carve(from, 1 << MAX_OWNER_BITS, sizeof(uint32_t));
    self->suspects = carve(from, most_keys + BATCH, sizeof(uint32_t));
    self->rivals = carve(from, most_keys + BATCH, sizeof(uint32_t));
}

#ifdef __AVX2__
/* For each mask of eight lanes, the numbers of those that it chooses, a byte each. */
static uint64_t chosen_lanes[1 << BATCH];

__attribute__((constructor)) static void list_chosen_lanes(void) {
    for (unsigned mask = 1; mask < 1 << BATCH; mask++)
        chosen_lanes[mask] = chosen_lanes[mask & (mask - 1)] << 8 | (unsigned)__builtin_ctz(mask);
}
#endif

/* Appends each key whose bit is set in the word beside it, and returns the new end. */
SPECIALISED uint32_t *append_marked(uint32_t *end, const uint32_t *keys, const uint32_t *words,
                                    int width) {
#ifdef __AVX2__
    if (width == BATCH) {
        __m256i batch = _mm256_loadu_si256((const __m256i *)keys);
        __m256i marks = _mm256_sllv_epi32(_mm256_loadu_si256((const __m256i *)words),
                                          _mm256_andnot_si256(batch, _mm256_set1_epi32(31)));
        unsigned mask = (unsigned)_mm256_movemask_ps(_mm256_castsi256_ps(marks));
        __m256i order = _mm256_cvtepu8_epi32(_mm_loadl_epi64((const __m128i *)&chosen_lanes[mask]));
        _mm256_storeu_si256((__m256i *)end, _mm256_permutevar8x32_epi32(batch, order));
        return end + __builtin_popcount(mask);
    }
#endif
    for (int k = 0; k < width; k++) {
        *end = keys[k];
        end += words[k] >> keys[k] % 32 & 1;
    }
    return end;
}

/* Copies each key's word of the filter to `words`; when `marking`, then sets the key's bit. */
SPECIALISED void look_up(const uint32_t *keys, int width, uint32_t *filter, int shift, bool marking,
                         volatile uint32_t *words) {
    uint32_t loaded[BATCH];
    for (int k = 0; k < width; k++) loaded[k] = (uint32_t)load_now(keys[k]);
    for (int k = 0; k < width; k++) {
        uint32_t word = filter[loaded[k] >> shift];
        words[k] = word;
        if (marking) filter[loaded[k] >> shift] = word | 1u << loaded[k] % 32;
    }
}

/* Copies to `kept` the keys whose bit of the filter is already set, and returns how many. */
SPECIALISED size_t sift(const span *keys, uint32_t *filter, int shift, bool marking,
                        uint32_t *kept) {
    enum { BLOCK = 128 };
    uint32_t *kept_end = kept, words[BLOCK];
    for (const span *part = keys; part->bytes; part++) {
        const uint32_t *here = part->start, *next = part[1].start;
        for (size_t at = 0, count = part->bytes / sizeof *here; at < count; at += BLOCK) {
            IN_BATCHES(at_most(count - at, BLOCK), {
                if (marking) __builtin_prefetch(next + at + i, 0, 2);
                look_up(here + at + i, width, filter, shift, marking, words + i);
            });
            IN_BATCHES(at_most(count - at, BLOCK),
                       kept_end = append_marked(kept_end, here + at + i, words + i, width));
        }
    }
    return (size_t)(kept_end - kept);
}

/* Copies to `suspects` the keys that share their bit of a filter with another: about one in
 * twelve, among which are all the repeats. */
SPECIALISED size_t find_suspects(const span *keys, uint32_t *suspects, int filter_bits) {
    uint32_t filter[1 << (MAX_FILTER_BITS - FILTER_WORD_BITS)];
    const int shift = 32 - (filter_bits - FILTER_WORD_BITS);
    const size_t filter_bytes = (size_t)1 << (filter_bits - 3);

    memset(filter, 0, filter_bytes);
    size_t latecomers = sift(keys, filter, shift, true, suspects);
    memset(filter, 0, filter_bytes);
    for (size_t i = 0; i < latecomers; i++) filter[suspects[i] >> shift] |= 1u << suspects[i] % 32;
    return sift(keys, filter, shift, false, suspects);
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
    enum { FEW_KEYS = 2048, SMALL_FILTER_BITS = 15 };
    const span *keys = self->buckets.pool->spans;
    uint64_t repeats = 0;
    for (size_t bucket = 0; bucket < BUCKETS; bucket++) {
        size_t count = partition_empty(&self->buckets, bucket) / sizeof(uint32_t);
        size_t suspects = count < FEW_KEYS ? find_suspects(keys, self->suspects, SMALL_FILTER_BITS)
                                           : find_suspects(keys, self->suspects, MAX_FILTER_BITS);
        repeats += count_exactly(self->suspects, suspects, self->rivals, self->owners);
    }
    return repeats;
}
