#include "kernels/bits/block_weights.h"

/* The sum over the blocks of (weight - L/2)^2. */
EXPORT double hamming_weight2_squares(stream *words, size_t blocks, int r, int s, size_t L) {
    field_reader reader = field_reader_of(words, r, s);
    int32_t weights[WEIGHTS_BATCH];
    double sum = 0, mean = L / 2.0;
    for (size_t count; blocks; blocks -= count) {
        count = at_most(blocks, WEIGHTS_BATCH);
        read_block_weights(&reader, L, count, weights);
        for (size_t block = 0; block < count; block++)
            sum += (weights[block] - mean) * (weights[block] - mean);
    }
    return sum;
}
