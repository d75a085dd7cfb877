#include "generators/stream.h"
#include "kernels/uniforms/lanes.h"

/* The sum of u[i] u[i + k] - 1/4 over n uniforms. It is exact until the last step. */
EXPORT double sample_corr_sum(stream *words, uint64_t n, int r, size_t k) {
    __int128 total = 0;
    for (uint64_t pairs_left = n - k, count; pairs_left; pairs_left -= count) {
        count = at_most(stream_peek(words, k + 1) - k, pairs_left);
        const uint32_t *first = words->next;
        uint64_t wrapped = 0, high_halves = 0;
        for (size_t i = 0; i < count; i++) {
            uint64_t product = (uint64_t)(first[i] << r) * (first[i + k] << r);
            wrapped += product;
            high_halves += product >> 32;
        }
        uint64_t low_halves = wrapped - (high_halves << 32);
        total += ((__int128)high_halves << 32) + low_halves - ((__int128)count << 62);
        stream_consume(words, count);
    }
    stream_consume(words, k);
    return (double)total * 0x1p-64;
}
