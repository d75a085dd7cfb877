#include "kernels/bits/block_weights.h"

/* The sum over neighbouring blocks of (2 weight - L)(2 next weight - L), for L < 2^15. */
EXPORT int64_t hamming_corr_products(stream *words, size_t blocks, int r, int s, int L) {
    field_reader reader = field_reader_of(words, r, s);
    int32_t weights[1 + WEIGHTS_BATCH];
    int64_t sum = 0;
    read_block_weights(&reader, L, 1, weights);
    for (size_t count, left = blocks - 1; left; left -= count) {
        count = at_most(left, WEIGHTS_BATCH);
        read_block_weights(&reader, L, count, weights + 1);
        for (size_t block = 0; block < count; block++)
            sum += (2 * weights[block] - L) * (2 * weights[block + 1] - L);
        weights[0] = weights[count];
    }
    return sum;
}
