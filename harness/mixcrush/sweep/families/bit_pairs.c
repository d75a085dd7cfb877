#include "kernels/shared/lanes.h"
#include "sweep/words.h"

enum { VECTOR_LIMBS = VECTOR_BYTES / 8, MAX_ADDED = 255 / 8 }; /* what a byte can count */

static int64_t differing_bits(const uint64_t *first, const uint64_t *second, size_t limbs) {
    int64_t count = 0;
    size_t limb = 0;
#ifdef __AVX2__ /* otherwise a limb at a time is as quick */
    u32v sums = {0};
    while (limbs - limb >= VECTOR_LIMBS) {
        u8v bytes = {0};
        size_t end = limb + at_most((limbs - limb) / VECTOR_LIMBS, MAX_ADDED) * VECTOR_LIMBS;
#pragma GCC unroll 4
        for (; limb < end; limb += VECTOR_LIMBS) {
            u32v a = load_words((const uint32_t *)(first + limb));
            bytes += ones_in_bytes(a ^ load_words((const uint32_t *)(second + limb)), same_words(-1));
        }
        sums += add_word_bytes(bytes);
    }
    for (int lane = 0; lane < LANES; lane++) count += sums[lane];
#endif
    for (; limb < limbs; limb++) count += count_ones(first[limb] ^ second[limb]);
    return count;
}

/* Adds to `counts[i][j]` the number of bits in which row i of `first` and row j of `second` differ. */
EXPORT void sweep_count_differences(const uint64_t *first, const uint64_t *second, size_t width,
                                    size_t limbs, int64_t *counts) {
    for (size_t i = 0; i < width; i++)
        for (size_t j = 0; j < width; j++)
            counts[i * width + j] += differing_bits(first + i * limbs, second + j * limbs, limbs);
}
