#include "kernels/bits/short_blocks.h"

#ifdef __AVX2__
#include <immintrin.h>

/* Blocks `first` and `first + 1` of a group go in a vector's low half, the pair four blocks on in
 * its high half. Each block ends up at the top of 64 bits. */
typedef struct {
    size_t low_byte, high_byte;
    __m256i byte_order, shifts;
} block_pairs;

static block_pairs pairs_from(size_t first, size_t stride) {
    uint64_t order[4], shifts[4];
    for (size_t lane = 0; lane < 4; lane++) {
        size_t pair = (first + lane / 2 * 4) * stride, position = pair + lane % 2 * stride;
        order[lane] = 0x0001020304050607 + 0x0101010101010101 * (position / 8 - pair / 8);
        shifts[lane] = position % 8;
    }
    return (block_pairs){first * stride / 8, (first + 4) * stride / 8,
                         _mm256_loadu_si256((__m256i *)order),
                         _mm256_loadu_si256((__m256i *)shifts)};
}

static inline __m256 load_pairs(const uint8_t *group, const block_pairs *pairs) {
    __m256i bytes = _mm256_loadu2_m128i((const __m128i *)(group + pairs->high_byte),
                                        (const __m128i *)(group + pairs->low_byte));
    return (__m256)_mm256_sllv_epi64(_mm256_shuffle_epi8(bytes, pairs->byte_order), pairs->shifts);
}

static void split(const uint8_t *string, size_t stride, size_t L, size_t count, uint32_t *blocks) {
    block_pairs first = pairs_from(0, stride), second = pairs_from(2, stride);
    for (size_t done = 0; done < count; done += BLOCK_GROUP, string += stride) {
        __m256 tops = _mm256_shuffle_ps(load_pairs(string, &first), load_pairs(string, &second),
                                        _MM_SHUFFLE(3, 1, 3, 1));
        _mm256_storeu_si256((__m256i *)(blocks + done),
                            _mm256_srlv_epi32((__m256i)tops, _mm256_set1_epi32(32 - L)));
    }
}
#else
static void split(const uint8_t *string, size_t stride, size_t L, size_t count, uint32_t *blocks) {
    for (size_t block = 0; block < count; block++)
        blocks[block] = first_bits(window_at(string, block * stride), L);
}
#endif

void read_short_blocks(const field_reader *reader, size_t L, size_t count, uint32_t *blocks) {
    uint8_t string[CHUNK_BYTES];
    size_t fields = fields_for(L, reader->s), stride = fields * reader->s;
    size_t most = (CHUNK_BYTES - BIT_STRING_SLACK) / stride * BLOCK_GROUP;
    for (size_t step; count; count -= step, blocks += step) {
        step = at_most(count, most);
        read_bit_string(reader, step * fields, string);
        split(string, stride, L, step, blocks);
    }
}
