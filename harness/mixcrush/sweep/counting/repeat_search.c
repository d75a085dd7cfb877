/* The loops over every word that look for repeats. */
#include "kernels/shared/lanes.h"
#include "sweep/words.h"

enum { BATCH = 64, LISTED_IN_A_ROW = 4 };

static inline uint64_t mixed(uint64_t key) {
    key *= 0x9e3779b97f4a7c15;
    return (key ^ key >> 32) * 0xd1342543de82ef95;
}

SPECIALISED uint64_t symbol_at(int size, const void *symbols, size_t index) {
    if (size > 2) return word_at(size == 8, symbols, index);
    return size == 2 ? ((const uint16_t *)symbols)[index] : ((const uint8_t *)symbols)[index];
}

SPECIALISED size_t filter_windows(int size, const void *symbols, int bits, size_t from, size_t to,
                                  uint64_t *filter, int filter_bits, bool adds, uint64_t *keys,
                                  int64_t *ends, size_t room, int64_t *hits) {
    size_t span = (64 + bits - 1) / bits, listed = 0, in_a_row = 0;
    uint64_t key = 0, batch[BATCH], hashes[BATCH];
    int64_t hit = 0;
    from = from < span - 1 ? span - 1 : from;
    for (size_t i = from + 1 - span; i < from && i < to; i++)
        key = key << 1 << (bits - 1) | symbol_at(size, symbols, i);
    for (size_t start = from; start < to; start += BATCH) {
        size_t count = at_most(BATCH, to - start);
        for (size_t k = 0; k < count; k++) {
            batch[k] = key = key << 1 << (bits - 1) | symbol_at(size, symbols, start + k);
            hashes[k] = mixed(key);
            __builtin_prefetch(filter + (hashes[k] >> (64 - filter_bits)));
        }
        for (size_t k = 0; k < count; k++) {
            uint64_t hash = hashes[k], *slot = filter + (hash >> (64 - filter_bits));
            uint64_t marks = 1ull << (hash >> 14 & 63) | 1ull << (hash >> 20 & 63) |
                             1ull << (hash >> 26 & 63) | 1ull << (hash >> 32 & 63);
            if (marks & ~*slot) {
                in_a_row = 0;
                if (adds) *slot |= marks;
                continue;
            }
            hit++;
            if (in_a_row++ < LISTED_IN_A_ROW && listed < room) {
                keys[listed] = batch[k];
                ends[listed++] = start + k;
            }
        }
    }
    *hits = hit;
    return listed;
}

/* A window is the last 64 bits of the symbols up to one. Looks for those that end from `from` up to
 * `to` in a Bloom filter of 2^filter_bits words, and `adds` them to it. Counts the `hits`, and lists
 * the first few of each run of them. */
EXPORT size_t sweep_filter_windows(const void *symbols, int size, int bits, size_t from, size_t to,
                                   uint64_t *filter, int filter_bits, bool adds, uint64_t *keys,
                                   int64_t *ends, size_t room, int64_t *hits) {
#define WITH(size, bits) \
    filter_windows(size, symbols, bits, from, to, filter, filter_bits, adds, keys, ends, room, hits)
    if (size == 1) return bits == 8 ? WITH(1, 8) : WITH(1, bits);
    return size == 2 ? WITH(2, bits) : size == 4 ? WITH(4, bits) : WITH(8, bits);
}

enum { SAMPLED_BYTES = 32, GROUP_BYTES = 128, MULTIPLIER = 0x2c9277b5 };

/* A vector of the first four bytes of windows that lie four apart, or else eight. */
SPECIALISED u32v window_starts(size_t step, const uint8_t *bytes) {
    u32v first, second;
    memcpy(&first, bytes, sizeof first);
    if (step < 8) return first;
    memcpy(&second, bytes + sizeof first, sizeof second);
    return even_words(first, second);
}

/* Flags the lanes in which a window is sampled. The comparison is signed, which is the quick one,
 * so the hash is the product with its top bit flipped. */
SPECIALISED u32v flag_sampled(size_t step, const uint8_t *bytes, int32_t bound) {
    i32v flags = {0};
    for (size_t phase = 0; phase < 4; phase += step)
        flags |= (i32v)(window_starts(step, bytes + phase) * MULTIPLIER) < bound;
    return (u32v)flags;
}

SPECIALISED size_t take_samples(size_t step, const uint8_t *bytes, size_t start, int32_t bound,
                                uint64_t *samples) {
    uint32_t chosen = 0, first;
    size_t taken = 0;
#pragma GCC unroll 32
    for (size_t offset = 0; offset < 32; offset += step) {
        memcpy(&first, bytes + start + offset, sizeof first);
        chosen |= (uint32_t)((int32_t)(first * MULTIPLIER) < bound) << offset;
    }
    for (; chosen; chosen &= chosen - 1) {
        size_t place = start + __builtin_ctz(chosen);
        uint64_t limbs[4], *sample = samples + 3 * taken++;
        memcpy(limbs, bytes + place, sizeof limbs);
        memcpy(&first, limbs, sizeof first);
        sample[0] = mixed(mixed(limbs[2]) ^ limbs[3]) ^ limbs[0];
        sample[1] = (mixed(mixed(limbs[1]) ^ limbs[3]) + limbs[2]) >> 32 |
                    (uint64_t)(first * MULTIPLIER ^ 1u << 31) << 32;
        sample[2] = place;
    }
    return taken;
}

SPECIALISED size_t sample_windows(size_t step, const uint8_t *bytes, size_t count, uint32_t limit,
                                  uint64_t *samples, size_t room, size_t word_bytes, uint32_t ones,
                                  size_t *without_runs) {
    size_t taken = 0, start = 0, spanned = step < 8 ? VECTOR_BYTES : 2 * VECTOR_BYTES;
    int32_t bound = (int32_t)(limit ^ 1u << 31);
    i32v runs = {0};
    for (; start + GROUP_BYTES + SAMPLED_BYTES <= count; start += GROUP_BYTES) {
        u32v flags[GROUP_BYTES / 32] = {0}, any = {0};
        fetch_ahead(bytes + start, GROUP_BYTES);
#pragma GCC unroll 8
        for (size_t offset = 0; offset < GROUP_BYTES; offset += spanned) {
            const uint8_t *at = bytes + start + offset;
            u32v own = window_starts(step, at), sampled = flag_sampled(step, at, bound);
            runs |= (own == window_starts(step, at + word_bytes)) | (own == 0) | (own == ones);
            any |= sampled;
            for (size_t k = offset / 32; 32 * k < offset + spanned; k++) flags[k] |= sampled;
        }
        if (!any_set(any)) continue;
        for (size_t k = 0; k < GROUP_BYTES / 32; k++)
            if (any_set(flags[k]) && taken + 32 <= room)
                taken += take_samples(step, bytes, start + 32 * k, bound, samples + 3 * taken);
    }
    if (word_bytes > step && word_bytes == 8) runs &= (LANE_NUMBERS & 1) == 0;
    *without_runs = any_set((u32v)runs) || word_bytes % 4 ? 0 : start / word_bytes;
    return taken;
}

/* Takes the windows of 32 bytes, at multiples of `step`, whose first four hash below `limit`. Each
 * is three words: a digest; that hash above 32 more bits of digest; and its place.
 *
 * To save `sweep_find_runs` a pass, it also tells how many of the first words it need not read. */
EXPORT size_t sweep_sample_windows(const uint8_t *bytes, size_t count, size_t step, uint32_t limit,
                                   uint64_t *samples, size_t room, size_t word_bytes, uint32_t ones,
                                   size_t *without_runs) {
#define SAMPLE(step) \
    sample_windows(step, bytes, count, limit, samples, room, word_bytes, ones, without_runs)
    return step == 1 ? SAMPLE(1) : step == 4 ? SAMPLE(4) : SAMPLE(8);
}

SPECIALISED size_t find_runs(bool wide, const void *words, size_t count, size_t without_runs,
                             uint64_t ones, int64_t *runs, size_t room) {
    size_t found = 0;
    for (size_t i = 0; i < count; i = i < without_runs ? without_runs : i) {
        uint64_t word = word_at(wide, words, i);
        size_t start = i++;
        while (i < count && word_at(wide, words, i) == word) i++;
        bool is_odd = i - start > 1 || !word || word == ones;
        if (!start || i == count || (is_odd && found + 1 < room)) {
            runs[2 * found] = start;
            runs[2 * found++ + 1] = i;
        }
    }
    return found;
}

/* Lists the start and the end of each run of equal words that is longer than one, or is of 0 or
 * `ones`. The first and the last run are always listed, since they may go on in other blocks. */
EXPORT size_t sweep_find_runs(const void *words, bool wide, size_t count, size_t without_runs,
                              uint64_t ones, int64_t *runs, size_t room) {
    return BY_WIDTH(find_runs, wide, words, count, without_runs, ones, runs, room);
}
