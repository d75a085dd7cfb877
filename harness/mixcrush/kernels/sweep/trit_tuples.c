/* Words become trits, and overlapping tuples of trits are counted. */
#include "kernels/sweep/words.h"

SPECIALISED void weigh(bool wide, const void *restrict words, size_t count, size_t span, int low,
                       int high, uint8_t *restrict trits) {
    enum { STRETCH = 1024 };
    uint16_t weights[STRETCH];
    for (size_t done = 0; done < count; done += STRETCH) {
        size_t size = at_most(STRETCH, count - done);
        if (span == 1) {
#pragma GCC unroll 8
            for (size_t i = 0; i < size; i++) weights[i] = count_ones(word_at(wide, words, done + i));
        } else { /* an even span of narrow words is half as many wide ones */
            size_t limbs = wide ? span : span / 2;
            for (size_t i = 0; i < size; i++) {
                const uint8_t *run = (const uint8_t *)words + 8 * limbs * (done + i);
                int weight = 0;
                for (size_t k = 0; k < limbs; k += 4)
                    for (int each = 0; each < 4; each++)
                        weight += count_ones(load_bits(run + 8 * (k + each)));
                weights[i] = weight;
            }
        }
        for (size_t i = 0; i < size; i++)
            trits[done + i] = (weights[i] >= (uint16_t)low) + (weights[i] > (uint16_t)high);
    }
}

/* Whether each run of `span` words, 1 or a multiple of 8, has under `low` ones, or over `high`. */
EXPORT void sweep_weight_trits(const void *words, bool wide, size_t count, size_t span, int low,
                               int high, uint8_t *trits) {
    BY_WIDTH(weigh, wide, words, count, span, low, high, trits);
}

EXPORT void sweep_byte_trits(const uint8_t *bytes, size_t count, uint8_t *trits) {
    for (size_t i = 0; i < count; i++) {
        uint8_t weight = bytes[i] - (bytes[i] >> 1 & 0x55);
        weight = (weight & 0x33) + (weight >> 2 & 0x33);
        weight = (weight + (weight >> 4)) & 15;
        trits[i] = (weight >= 4) + (weight > 4);
    }
}

SPECIALISED void divide(bool wide, const void *restrict words, size_t count,
                        uint8_t *restrict trits) {
    for (size_t i = 0; i < count; i++) {
        /* 2^16 is 1 mod 3, so a word's pieces of 16 bits may be added first. */
        uint64_t word = word_at(wide, words, i);
        uint32_t low = word, high = word >> 32;
        uint32_t sum = (low & 0xffff) + (low >> 16) + (high & 0xffff) + (high >> 16);
        trits[i] = (uint16_t)((sum & 0xff) + (sum >> 8)) % 3;
    }
}

EXPORT void sweep_remainder_trits(const void *words, bool wide, size_t count, uint8_t *trits) {
    BY_WIDTH(divide, wide, words, count, trits);
}

/* Counts each tuple of `length` successive trits, up to 10. The first is its highest digit. */
EXPORT void sweep_count_tuples(const uint8_t *trits, size_t count, size_t length, uint32_t *counts) {
    enum { STRETCH = 4096 };
    uint16_t cells[STRETCH];
    for (size_t done = 0; done + length <= count; done += STRETCH) {
        size_t size = at_most(STRETCH, count - length + 1 - done), digit = length % 2;
        const uint8_t *from = trits + done;
        for (size_t i = 0; i < size; i++) cells[i] = digit ? from[i] : 0;
        for (; digit < length; digit += 2)
            for (size_t i = 0; i < size; i++)
                cells[i] = 9 * cells[i] + (uint8_t)(3 * from[i + digit] + from[i + digit + 1]);
#pragma GCC unroll 4
        for (size_t i = 0; i < size; i++) counts[cells[i]]++;
    }
}
