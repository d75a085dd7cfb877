/* Hoare's quicksort, with the middle key as its pivot. It is here for the order in which it leaves
 * equal keys: TestU01's ClosePairs sorts so, and that order decides which pairs it counts twice. */
#include "generators/source.h"

static inline uint32_t key_of(uint64_t entry) { return (uint32_t)(entry >> 32); }

static void sort_between(uint64_t *entries, ptrdiff_t first, ptrdiff_t last, ptrdiff_t wanted) {
    while (first < last && first < wanted) {
        const uint32_t pivot = key_of(entries[first + (last - first) / 2]);
        ptrdiff_t up = first, down = last;
        while (up <= down) {
            if (key_of(entries[up]) < pivot) up++;
            else if (key_of(entries[down]) > pivot) down--;
            else {
                uint64_t kept = entries[up];
                entries[up++] = entries[down];
                entries[down--] = kept;
            }
        }
        /* Only the shorter side is a call, so that no keys can exhaust the stack. */
        if (down - first < last - up) {
            sort_between(entries, first, down, wanted);
            first = up;
        } else {
            sort_between(entries, up, last, wanted);
            last = down;
        }
    }
}

/* Puts the first `wanted` entries in place, by their top 32 bits. */
EXPORT void quicksort_lowest(uint64_t *entries, size_t count, size_t wanted) {
    sort_between(entries, 0, (ptrdiff_t)count - 1, (ptrdiff_t)wanted);
}
