#include "kernels/bits/bit_string.h"
#include "kernels/shared/word_bits.h"

/* As hamming_indep_count, where each field of 2L bits holds a pair: its low half, then its high. */
EXPORT void hamming_halves_count(stream *words, size_t pairs, int r, int L, uint32_t *counts) {
    for (size_t count; pairs; pairs -= count) {
        count = at_most(pairs, CHUNK_FIELDS);
        const uint32_t *taken = stream_take(words, count);
        for (size_t pair = 0; pair < count; pair++) {
            int first = count_ones(take_bits(taken[pair], r + L, L));
            counts[first * (L + 1) + count_ones(take_bits(taken[pair], r, L))]++;
        }
    }
}
