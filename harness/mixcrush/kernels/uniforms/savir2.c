#include "kernels/uniforms/groups.h"

/* A chain has a 64-bit lane. Several vectors at a time hide the latency of a draw. */
enum { VECTORS = 4, CHAINS = VECTORS * REAL_LANES, DRAWS_PER_LOAD = 4 };

/* Up to four draws, with the words from `at` on. */
SPECIALISED void draw(const uint32_t *const starts[CHAINS], size_t at, size_t draws, int r,
                      u64v drawn[VECTORS]) {
    for (int i = 0; i < VECTORS; i++, starts += REAL_LANES) {
        f64v even = (f64v)(load_parts(starts, at) << r);
        f64v odd = (f64v)(load_parts(starts + 1, at) << r);
        u64v first_two = (u64v)even_reals(even, odd), last_two = (u64v)odd_reals(even, odd);
        const u64v words[DRAWS_PER_LOAD] = {first_two, first_two >> 32, last_two, last_two >> 32};
        for (size_t j = 0; j < DRAWS_PER_LOAD; j++)
            if (j < draws) drawn[i] = 1 + (multiply_low_halves(words[j], drawn[i]) >> 32);
    }
}

/* counts[i]: the chains of t draws, each from 1 to the one before, that end at i, or at `highest`
 * and above. */
EXPORT void savir2_count(stream *words, uint64_t n, int r, uint32_t m, uint32_t t,
                         uint64_t highest, int64_t *counts) {
    while (n) {
        word_groups chains = take_groups(words, t, n);
        uint64_t ends[GROUP_RESULTS];
        for (size_t first = 0; first < chains.count; first += CHAINS) {
            const uint32_t *starts[CHAINS];
            locate_groups(chains, first, CHAINS, starts);
            u64v drawn[VECTORS];
            for (int i = 0; i < VECTORS; i++) drawn[i] = (u64v){0} + m;
            size_t at = 0;
            for (; at + DRAWS_PER_LOAD <= t; at += DRAWS_PER_LOAD)
                draw(starts, at, DRAWS_PER_LOAD, r, drawn);
            draw(starts, at, t - at, r, drawn);
            for (int i = 0; i < VECTORS; i++)
                memcpy(ends + first + i * REAL_LANES, &drawn[i], sizeof drawn[i]);
        }
        for (size_t i = 0; i < chains.count; i++) counts[at_most(ends[i], highest)]++;
        n -= chains.count;
    }
}
