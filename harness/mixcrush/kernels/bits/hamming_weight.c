#include "kernels/bits/block_weights.h"

/* counts[w]: the blocks of L bits that hold w ones. */
EXPORT void hamming_weight_count(stream *words, size_t blocks, int r, int s, size_t L,
                                 int64_t *counts) {
    field_reader reader = field_reader_of(words, r, s);
    int32_t weights[WEIGHTS_BATCH];
    for (size_t count; blocks; blocks -= count) {
        count = at_most(blocks, WEIGHTS_BATCH);
        read_block_weights(&reader, L, count, weights);
        for (size_t block = 0; block < count; block++) counts[weights[block]]++;
    }
}
