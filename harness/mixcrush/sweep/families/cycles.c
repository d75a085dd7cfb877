#include "sweep/words.h"

enum { STRETCH = 128, PIECE_BYTES = 1 << 16 };

SPECIALISED bool has_either(bool wide, const void *words, size_t count, uint64_t a, uint64_t b) {
    size_t size = wide ? 8 : 4;
    uint64_t any = 0;
    uint32_t narrow_any = 0;
    for (size_t start = 0; start < count; start += STRETCH) {
        fetch_ahead((const char *)words + start * size, STRETCH * size);
        for (size_t i = start, end = at_most(start + STRETCH, count); i < end; i++) {
            uint64_t word = word_at(wide, words, i);
            uint32_t low = word;
            if (wide) any |= -(uint64_t)(word == a) | -(uint64_t)(word == b);
            else narrow_any |= -(uint32_t)(low == (uint32_t)a) | -(uint32_t)(low == (uint32_t)b);
        }
    }
    return any || narrow_any;
}

SPECIALISED size_t find(bool wide, const void *words, size_t count, const void *pattern,
                        size_t length) {
    size_t size = wide ? 8 : 4, places = count < length ? 0 : count - length + 1;
    uint64_t first = word_at(wide, pattern, 0);
    for (size_t start = 0; start < places; start += STRETCH) {
        size_t end = at_most(start + STRETCH, places);
        if (!has_either(wide, (const char *)words + start * size, end - start, first, first)) continue;
        for (size_t i = start; i < end; i++)
            if (!memcmp((const char *)words + i * size, pattern, length * size)) return i;
    }
    return count;
}

/* The first place where the pattern's `length` words stand, or else `count`. */
EXPORT size_t sweep_find(const void *words, bool wide, size_t count, const void *pattern,
                         size_t length) {
    return BY_WIDTH(find, wide, words, count, pattern, length);
}

/* One pass over the words mostly spares those of two searches. It takes their pieces from last to
 * first: the pass before it left the last in the cache, and the next will want the first. */
EXPORT bool sweep_has_either(const void *words, bool wide, size_t count, uint64_t a, uint64_t b) {
    size_t size = wide ? 8 : 4;
    for (size_t taken; count; count -= taken) {
        taken = at_most(count, PIECE_BYTES / size);
        const char *piece = (const char *)words + (count - taken) * size;
        if (BY_WIDTH(has_either, wide, piece, taken, a, b)) return true;
    }
    return false;
}
