#include "sweep/words.h"

enum { STRETCH = 32, INDEX_BITS = 24 };

SPECIALISED bool has_zeros(bool wide, const void *words, size_t first, uint64_t zeros) {
    uint64_t any = 0;
    uint32_t narrow_any = 0;
    for (size_t i = first; i < first + STRETCH; i++) {
        if (wide) any |= -(uint64_t)!(((const uint64_t *)words)[i] & zeros);
        else narrow_any |= -(uint32_t)!(((const uint32_t *)words)[i] & (uint32_t)zeros);
    }
    return any || narrow_any;
}

SPECIALISED size_t keep(bool wide, const char *words, size_t count, size_t anchor, size_t span,
                        uint64_t zeros, char *kept, size_t room) {
    size_t found = 0, size = wide ? 8 : 4;
    for (size_t start = 0; start + span + STRETCH <= count && found < room;) {
        if (zeros && !has_zeros(wide, words, start + anchor, zeros)) {
            start += STRETCH;
            continue;
        }
        while (word_at(wide, words, start + anchor) & zeros) start++;
        memcpy(kept + found++ * span * size, words + start * size, span * size);
        start += span + 1; /* an odd step meets every place of a generator's blocks */
    }
    return found;
}

/* Copies up to `room` windows of `span` words whose word `anchor` has no bit of `zeros`, and returns
 * how many. They do not touch, and the last few words may be passed over. */
EXPORT size_t sweep_keep_windows(const void *words, bool wide, size_t count, size_t anchor,
                                 size_t span, uint64_t zeros, void *kept, size_t room) {
    return BY_WIDTH(keep, wide, words, count, anchor, span, zeros, kept, room);
}

static uint64_t hash_of(bool wide, const void *words, size_t first, size_t span, const uint64_t *key) {
    uint64_t hash = 0;
    for (size_t k = 0; k < span; k++)
        if (key[k]) {
            hash = (hash ^ (word_at(wide, words, first + k) & key[k])) * 0xd1342543de82ef95;
            hash = (hash ^ hash >> 32) * 0xd1342543de82ef95;
        }
    return hash;
}

/* Pairs the first window that has a key with the second, the third with the fourth, and so on. `key`
 * has a mask for each word. It writes the indices of each pair, and returns how many pairs there
 * are. `table` is 2^table_bits zeros, twice as many as the windows, which are under 2^24. */
EXPORT size_t sweep_pair_windows(const void *windows, bool wide, size_t count, size_t span,
                                 const uint64_t *key, uint64_t *table, int table_bits,
                                 int64_t *pairs) {
    /* A slot has a hash in its top bits, and then 1 + the index of a window that waits, or 0. */
    uint64_t index_mask = (1 << INDEX_BITS) - 1, last_slot = ((uint64_t)1 << table_bits) - 1;
    size_t found = 0;
    for (size_t start = 0; start < count; start += STRETCH) {
        /* The table is larger than the cache, so the slots of a stretch are fetched together. */
        uint64_t hashes[STRETCH];
        size_t end = at_most(start + STRETCH, count);
        for (size_t i = start; i < end; i++) {
            hashes[i - start] = hash_of(wide, windows, i * span, span, key);
            __builtin_prefetch(table + (hashes[i - start] >> (64 - table_bits)));
        }
        for (size_t i = start; i < end; i++) {
            uint64_t hash = hashes[i - start];
            uint64_t slot = hash >> (64 - table_bits), tag = (hash << 1 | 1) << INDEX_BITS;
            while (table[slot] && (table[slot] & ~index_mask) != tag) slot = (slot + 1) & last_slot;
            uint64_t waiting = table[slot] & index_mask;
            if (waiting) pairs[2 * found] = waiting - 1, pairs[2 * found++ + 1] = i;
            table[slot] = tag | (waiting ? 0 : i + 1);
        }
    }
    return found;
}
