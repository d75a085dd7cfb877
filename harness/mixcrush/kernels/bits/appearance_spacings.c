#include <math.h>

#include "kernels/bits/short_blocks.h"
#include "kernels/shared/word_bits.h"

enum { BATCH = 512 };

/* Returns how many blocks it read: as many of `wanted` as suit one batch. */
static size_t read_blocks(const field_reader *reader, int L, size_t wanted, uint32_t *blocks) {
    size_t count = at_most(wanted, BATCH);
    if (reader->s <= L) {
        read_short_blocks(reader, L, count, blocks);
        return count;
    }
    /* A field holds several blocks, and gives its last one first. */
    size_t parts = reader->s / L, fields = count / parts;
    const uint32_t *words = stream_take(reader->words, fields);
    for (size_t part = 0; part < parts; part++) {
        int r = reader->r + (parts - 1 - part) * L;
        for (size_t field = 0; field < fields; field++)
            blocks[field * parts + part] = take_bits(words[field], r, L);
    }
    return fields * parts;
}

static inline uint64_t bits_of(double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static inline double double_of(uint64_t bits) {
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* libm's logarithm to the last bit or two, in a form that vectorises. A table would miss the cache
 * on most terms. With x = 2^e m and m near 1, log m = 2 atanh((m - 1) / (m + 1)). */
static inline double logarithm(int32_t x) {
    uint64_t exponent = (bits_of(x) - bits_of(M_SQRT1_2)) >> 52;
    double e = double_of(bits_of(0x1p52) | exponent) - 0x1p52;
    double m = double_of(bits_of(x) - (exponent << 52));
    double t = (m - 1) / (m + 1), t2 = t * t, t4 = t2 * t2;
    double series = (2. / 3 + 2. / 5 * t2) + t4 * (2. / 7 + 2. / 9 * t2) +
                    t4 * t4 * ((2. / 11 + 2. / 13 * t2) + t4 * (2. / 15 + 2. / 17 * t2));
    return e * M_LN2 + t * (2 + t2 * series);
}

/* After Q blocks, the sum for K more of log(the distance to the block's last appearance). The
 * terms are added in order: over 10^9 of them, the sum's rounding shows in the p-value. */
EXPORT double appearance_spacings_sum(stream *words, size_t Q, size_t K, int r, int s, int L,
                                      int32_t *last_seen) {
    field_reader reader = field_reader_of(words, r, s);
    uint32_t blocks[BATCH];
    int32_t spacings[BATCH];
    double terms[BATCH], sum = 0;
    size_t waiting = 0;
    for (size_t done = 0, count; done < Q + K; done += count) {
        count = read_blocks(&reader, L, (done < Q ? Q : Q + K) - done, blocks);
        /* The last batch's terms are added here, where the loop waits for the cache anyway. */
        size_t index = 0;
        for (; index < count; index++) {
            int32_t *seen = last_seen + blocks[index];
            spacings[index] = done + index - *seen;
            *seen = done + index;
            if (index < waiting) sum += terms[index];
        }
        for (; index < waiting; index++) sum += terms[index];
        waiting = done < Q ? 0 : count;
        for (index = 0; index < waiting; index++) terms[index] = logarithm(spacings[index]);
    }
    for (size_t index = 0; index < waiting; index++) sum += terms[index];
    return sum;
}
