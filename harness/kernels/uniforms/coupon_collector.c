/* Each value has a plane of bits that marks where it occurs. A collection ends at the latest of
 * the planes' first marks, which takes no branch to find. */
#include "generators/stream.h"
#include "kernels/shared/word_bits.h"
#include "kernels/uniforms/digits.h"

enum {
    MAX_DRAWS = 61, /* a collection that these leave incomplete counts as one longer */
    BLOCK_WORDS = 4096,
    PLANE_BYTES = BLOCK_WORDS / 8 + 16,
};

typedef uint8_t plane[PLANE_BYTES];

SPECIALISED void mark_values(const uint32_t *words, size_t count, int r, uint32_t d,
                             bool power_of_two, plane *planes) {
    for (size_t at = 0; at < count; at += VECTOR_BYTES) {
        i32v digits[4];
        for (size_t i = 0; i < 4; i++)
            digits[i] = (i32v)take_digits(load_words(words + at + i * LANES), r, d, power_of_two);
        u8v values = narrow_to_bytes(digits[0], digits[1], digits[2], digits[3]);
        for (uint32_t value = 0; value < d; value++) {
            uint32_t marks = byte_signs((u8v)(values == (uint8_t)value));
            memcpy(planes[value] + at / 8, &marks, sizeof marks);
        }
    }
}

/* The draws up to the last new value; 64 if one is missing from the next 57 at least, or from all
 * 64 when `whole_window`. */
SPECIALISED size_t draws_to_complete(plane *planes, uint32_t d, size_t start, bool whole_window) {
    uint64_t up_to_first_mark[4] = {0};
    for (uint32_t value = 0; value < d; value++) {
        const uint8_t *bytes = planes[value] + start / 8;
        uint64_t marks;
        memcpy(&marks, bytes, sizeof marks);
        marks >>= start % 8;
        if (whole_window) marks |= (uint64_t)bytes[8] << 56 << (8 - start % 8);
        up_to_first_mark[value % 4] |= marks ^ (marks - 1);
    }
    uint64_t drawn = (up_to_first_mark[0] | up_to_first_mark[1]) |
                     (up_to_first_mark[2] | up_to_first_mark[3]);
    return 64 - (size_t)__builtin_clzll(drawn);
}

static size_t collect_word_by_word(stream *words, int r, uint32_t d) {
    uint64_t missing = (UINT64_C(1) << d) - 1;
    for (size_t draws = 1; draws <= MAX_DRAWS; draws++)
        if (!(missing &= ~(UINT64_C(1) << take_digit(*stream_take(words, 1), r, d)))) return draws;
    return MAX_DRAWS + 1;
}

SPECIALISED void count_collections(stream *words, uint64_t n, int r, uint32_t d, bool power_of_two,
                                   int64_t *counts) {
    plane planes[MAX_DRAWS];
    memset(planes, 0, d * sizeof(plane));
    while (n * d >= MAX_DRAWS) { /* so many words are certain to be read */
        size_t count = at_most(stream_peek(words, MAX_DRAWS), BLOCK_WORDS), start = 0;
        mark_values(words->next, count, r, d, power_of_two, planes);
        for (; n && start + MAX_DRAWS <= count; n--) {
            size_t draws = draws_to_complete(planes, d, start, false);
            if (__builtin_expect(draws > MAX_DRAWS, 0)) {
                draws = draws_to_complete(planes, d, start, true);
                counts[at_most(draws, MAX_DRAWS + 1)]++;
                start += at_most(draws, MAX_DRAWS);
            } else {
                counts[draws]++;
                start += draws;
            }
        }
        stream_consume(words, start);
    }
    for (; n; n--) counts[collect_word_by_word(words, r, d)]++;
}

/* counts[s]: the collections that take s draws to hold all d values. */
EXPORT void coupon_collector_count(stream *words, uint64_t n, int r, uint32_t d, int64_t *counts) {
    switch (d) { /* the batteries' sizes are unrolled */
    case 4: count_collections(words, n, r, 4, true, counts); break;
    case 8: count_collections(words, n, r, 8, true, counts); break;
    case 16: count_collections(words, n, r, 16, true, counts); break;
    default: count_collections(words, n, r, d, false, counts);
    }
}
