#include "kernels/shared/word_bits.h"
#include "kernels/uniforms/groups.h"

/* counts[i]: the chains of t draws, each from 1 to the one before, that end at i, or at `highest`
 * and above. */
EXPORT void savir2_count(stream *words, uint64_t n, int r, uint32_t m, uint32_t t,
                         uint64_t highest, int64_t *counts) {
    while (n) {
        word_groups chains = take_groups(words, t, n);
        for (size_t first = 0; first < chains.count; first += 4) {
            const uint32_t *starts[4];
            four_groups(chains, first, starts);
            uint64_t drawn[4] = {m, m, m, m};
            /* A chain that has reached 1 stays there, and most do well before their end. */
            for (size_t at = 0; at < t && (drawn[0] | drawn[1] | drawn[2] | drawn[3]) > 1; at++)
                for (int i = 0; i < 4; i++)
                    drawn[i] = 1 + (strip_bits(starts[i][at], r) * drawn[i] >> 32);
            for (size_t i = 0; i < 4; i++)
                counts[at_most(drawn[i], highest)] += first + i < chains.count;
        }
        n -= chains.count;
    }
}
