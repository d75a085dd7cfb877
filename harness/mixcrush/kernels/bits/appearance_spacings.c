#include <math.h>

#include "kernels/bits/short_blocks.h"
#include "kernels/shared/lanes.h"
#include "kernels/shared/word_bits.h"

enum { BATCH = 800, GROUP = 2 * REAL_LANES };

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

/* libm's logarithm to the last bit or two. A table would miss the cache on most terms.
 * With x = 2^e m and m near 1, log m = 2 atanh((m - 1) / (m + 1)). */
static inline f64v logarithms(const double *numbers) {
    const u64v bits = (u64v)load_reals(numbers), large = (u64v)same_reals(0x1p52);
    u64v exponent = (bits - (u64v)same_reals(M_SQRT1_2)) >> 52;
    f64v e = (f64v)(large | exponent) - 0x1p52, m = (f64v)(bits - (exponent << 52));
    f64v t = (m - 1) / (m + 1), square = t * t, series = same_reals(2. / 17);
#pragma GCC unroll 8
    for (int power = 15; power > 0; power -= 2)
        series = multiply_add(series, square, same_reals(2. / power));
    return multiply_add(t, series, e * M_LN2);
}

/* Over 10^9 terms the rounding of the sum shows in the p-value, so it must be TestU01's. While a
 * sum keeps its exponent, a term is rounded alike whenever it is added: `partial` sums that each
 * started from `sum` then give the same total. */
static double total_of(double sum, f64v partial, const double *spacings, size_t count) {
    double total = sum;
    for (int lane = 0; lane < REAL_LANES; lane++) total += partial[lane] - sum;
    if (sum > 0 && ilogb(total) == ilogb(sum)) return total;
    for (size_t index = 0; index < count; index++) sum += log(spacings[index]);
    return sum;
}

static inline f64v add_group(f64v partial, const double *spacings) {
    return partial + logarithms(spacings) + logarithms(spacings + REAL_LANES);
}

/* Replaces a block with the distance to its last appearance. */
static inline void look_back(uint32_t *block, uint32_t position, uint32_t *last_seen) {
    uint32_t *seen = last_seen + *block;
    *(volatile uint32_t *)block = position - *seen; /* packing these in a vector would be slower */
    *seen = position;
}

/* After Q blocks, the sum for K more of log(the distance to the block's last appearance). */
EXPORT double appearance_spacings_sum(stream *words, size_t Q, size_t K, int r, int s, int L,
                                      uint32_t *last_seen) {
    field_reader reader = field_reader_of(words, r, s);
    uint32_t blocks[BATCH];
    double spacings[BATCH + GROUP], sum = 0;
    for (size_t done = 0, count, waiting = 0; done < Q + K || waiting; done += count) {
        count = read_blocks(&reader, L, (done < Q ? Q : Q + K) - done, blocks);
        /* The last batch's terms are added here, where the loop waits for the cache anyway. */
        f64v partial = same_reals(sum);
        size_t both = 0;
        for (; both + GROUP <= at_most(count, waiting); both += GROUP) {
            for (size_t i = 0; i < GROUP; i++)
                look_back(blocks + both + i, done + both + i, last_seen);
            partial = add_group(partial, spacings + both);
        }
        for (size_t i = both; i < count; i++) look_back(blocks + i, done + i, last_seen);
        for (size_t i = both; i < waiting; i += GROUP) partial = add_group(partial, spacings + i);
        sum = total_of(sum, partial, spacings, waiting);

        waiting = done < Q ? 0 : count;
        for (size_t i = 0; i < waiting; i++)
            spacings[i] = (int32_t)(blocks[i] ^ 0x80000000u) + 0x1p31;
        for (size_t i = 0; i < GROUP; i++) spacings[waiting + i] = 1;
    }
    return sum;
}
