#include "kernels/uniforms/digits.h"
#include "kernels/uniforms/groups.h"

/* A hand's values are sets of 32 bits, one set for each slice of the deck. */
enum { MAX_VALUES = 127, SLICE_VALUES = 32, MAX_SLICES = 4, TALLIES = 4 };

typedef struct {
    int r;
    uint32_t d, first_value;
    bool power_of_two;
} deck_slice;

static inline u32v card_bit(u32v words, const void *context) {
    const deck_slice *slice = context;
    return bit_at(take_digits(words, slice->r, slice->d, slice->power_of_two) - slice->first_value);
}

static inline u32v unite(u32v a, u32v b) { return a | b; }

SPECIALISED void count_hands(stream *words, uint64_t n, int r, uint32_t d, uint32_t k,
                             bool power_of_two, uint32_t slices, int64_t *counts) {
    uint32_t seen[MAX_SLICES][GROUP_RESULTS];
    /* Neighbouring hands are often alike; in separate tallies they do not wait for each other. */
    int64_t tallies[MAX_VALUES + 1][TALLIES] = {{0}};
    while (n) {
        word_groups hands = take_groups(words, k, n);
        for (uint32_t slice = 0; slice < slices; slice++) {
            const deck_slice part = {r, d, slice * SLICE_VALUES, power_of_two};
            reduce_groups(hands, card_bit, &part, unite, seen[slice]);
            memset(seen[slice] + hands.count, 0, TALLIES * sizeof(uint32_t));
        }
        for (size_t first = 0; first < hands.count; first += TALLIES)
            for (size_t i = 0; i < TALLIES; i++) {
                size_t distinct = 0;
                for (uint32_t slice = 0; slice < slices; slice++)
                    distinct += (size_t)__builtin_popcount(seen[slice][first + i]);
                tallies[distinct][i]++;
            }
        n -= hands.count;
    }
    for (size_t distinct = 1; distinct <= at_most(d, k); distinct++)
        for (size_t i = 0; i < TALLIES; i++) counts[distinct] += tallies[distinct][i];
}

/* counts[s]: the hands of k cards that hold s distinct values. */
EXPORT void simp_poker_count(stream *words, uint64_t n, int r, uint32_t d, uint32_t k,
                             int64_t *counts) {
    uint32_t slices = (d + SLICE_VALUES - 1) / SLICE_VALUES;
    if (!is_power_of_two(d))
        count_hands(words, n, r, d, k, false, slices, counts);
    else if (slices > 1)
        count_hands(words, n, r, d, k, true, slices, counts);
    else if (k == LANES)
        count_hands(words, n, r, d, LANES, true, 1, counts);
    else
        count_hands(words, n, r, d, k, true, 1, counts);
}
