#include "kernels/bits/block_weights.h"

/* Adds the weights of each pair of blocks to a table of L + 1 rows and columns. */
EXPORT void hamming_indep_count(stream *words, size_t pairs, int r, int s, size_t L,
                                uint32_t *counts) {
    field_reader reader = field_reader_of(words, r, s);
    int32_t weights[WEIGHTS_BATCH];
    for (size_t count; pairs; pairs -= count) {
        count = at_most(pairs, WEIGHTS_BATCH / 2);
        read_block_weights(&reader, L, 2 * count, weights);
        for (size_t pair = 0; pair < count; pair++)
            counts[weights[2 * pair] * (L + 1) + weights[2 * pair + 1]]++;
    }
}
