#include "kernels/bits/block_weights.h"

#include "kernels/bits/short_blocks.h"

#ifdef __AVX2__
#include <immintrin.h>

static void weigh_in_place(int32_t *blocks, size_t count) {
    __m256i nibble = _mm256_set1_epi8(15);
    __m256i ones_in =
        _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
    for (size_t done = 0; done < count; done += BLOCK_GROUP) {
        __m256i *group = (__m256i *)(blocks + done), bits = _mm256_loadu_si256(group);
        __m256i low = _mm256_shuffle_epi8(ones_in, bits & nibble);
        __m256i high = _mm256_shuffle_epi8(ones_in, _mm256_srli_epi32(bits, 4) & nibble);
        __m256i halves = _mm256_maddubs_epi16(_mm256_add_epi8(low, high), _mm256_set1_epi8(1));
        _mm256_storeu_si256(group, _mm256_madd_epi16(halves, _mm256_set1_epi16(1)));
    }
}
#elif defined(__aarch64__)
#include <arm_neon.h>

static void weigh_in_place(int32_t *blocks, size_t count) {
    for (size_t done = 0; done < count; done += 4) {
        uint8x16_t ones = vcntq_u8(vreinterpretq_u8_s32(vld1q_s32(blocks + done)));
        vst1q_s32(blocks + done, vreinterpretq_s32_u32(vpaddlq_u16(vpaddlq_u8(ones))));
    }
}
#else
static void weigh_in_place(int32_t *blocks, size_t count) {
    for (size_t block = 0; block < count; block++)
        blocks[block] = count_ones((uint32_t)blocks[block]);
}
#endif

static inline int32_t ones_before(const uint8_t *string, const int32_t *before_limb, size_t end) {
    uint64_t bits = load_bits(string + end / 64 * 8);
    return before_limb[end / 64] + count_ones(bits & ~(UINT64_MAX >> end % 64));
}

static void weigh_blocks(const uint8_t *string, size_t stride, size_t L, size_t count,
                         int32_t *weights) {
    int32_t before_limb[CHUNK_BYTES / 8], total = 0;
#pragma GCC unroll 4
    for (size_t limb = 0; limb <= count * stride / 64; limb++) {
        uint64_t bits; /* the order of its bytes does not matter */
        memcpy(&bits, string + 8 * limb, sizeof bits);
        before_limb[limb] = total;
        total += count_ones(bits);
    }
    for (size_t block = 0, start = 0; block < count; block++, start += stride)
        weights[block] =
            ones_before(string, before_limb, start + L) - ones_before(string, before_limb, start);
}

static int32_t read_long_block(const field_reader *reader, size_t L) {
    uint8_t string[CHUNK_BYTES];
    int32_t weight = 0, part;
    for (size_t bits; L; L -= bits, weight += part) {
        bits = at_most(L, CHUNK_FIELDS * reader->s);
        read_bit_string(reader, fields_for(bits, reader->s), string);
        weigh_blocks(string, bits, bits, 1, &part);
    }
    return weight;
}

void read_block_weights(const field_reader *reader, size_t L, size_t blocks, int32_t *weights) {
    size_t fields = fields_for(L, reader->s);
    if (L <= MAX_SHORT_BLOCK) {
        read_short_blocks(reader, L, blocks, (uint32_t *)weights);
        weigh_in_place(weights, blocks);
    } else if (fields > CHUNK_FIELDS) {
        for (size_t block = 0; block < blocks; block++) weights[block] = read_long_block(reader, L);
    } else {
        uint8_t string[CHUNK_BYTES];
        for (size_t count; blocks; blocks -= count, weights += count) {
            count = at_most(blocks, CHUNK_FIELDS / fields);
            read_bit_string(reader, count * fields, string);
            weigh_blocks(string, fields * reader->s, L, count, weights);
        }
    }
}
