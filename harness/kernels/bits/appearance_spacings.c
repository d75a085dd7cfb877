#include <math.h>

#include "kernels/bits/bit_string.h"

enum { BATCH = 512 };

/* Returns how many blocks it read: as many of `wanted` as suit one batch. */
static size_t read_blocks(const field_reader *reader, int L, size_t wanted, uint32_t *blocks) {
    int s = reader->s;
    if (s > L) { /* a field holds several blocks, and gives its last one first */
        size_t each = s / L, fields = at_most(wanted, BATCH) / each;
        const uint32_t *words = stream_take(reader->words, fields);
        for (size_t part = 0; part < each; part++)
            for (size_t field = 0; field < fields; field++)
                blocks[field * each + part] = words[field] << (reader->r + s - L - part * L) >> (32 - L);
        return fields * each;
    }
    uint8_t string[CHUNK_BYTES];
    size_t fields = fields_for(L, s), count = at_most(wanted, BATCH);
    read_bit_string(reader, count * fields, string);
    for (size_t block = 0; block < count; block++)
        blocks[block] = first_bits(window_at(string, block * fields * s), L);
    return count;
}

EXPORT void appearance_spacings_logarithms(double *logarithms, size_t count) {
    for (size_t spacing = 1; spacing < count; spacing++) logarithms[spacing] = log(spacing);
}

/* After Q blocks, the sum for K more of log(the distance to the block's last appearance). The
 * terms are added in order: over 10^9 of them, the rounding shows in the p-value. */
EXPORT double appearance_spacings_sum(stream *words, uint32_t Q, uint32_t K, int r, int s, int L,
                                      uint32_t *last_seen, const double *logarithms,
                                      size_t tabulated) {
    field_reader reader = field_reader_of(words, r, s);
    uint32_t blocks[BATCH], spacings[BATCH];
    double sum = 0;
    for (uint32_t done = 0, count; done < Q + K; done += count) {
        count = read_blocks(&reader, L, (done < Q ? Q : Q + K) - done, blocks);
        for (uint32_t index = 0; index < count; index++) {
            spacings[index] = done + index - last_seen[blocks[index]];
            last_seen[blocks[index]] = done + index;
        }
        if (done < Q) continue;
        /* The inner loop makes no call, so the sum stays in a register. */
        for (uint32_t index = 0; index < count;) {
            while (index < count && spacings[index] < tabulated) sum += logarithms[spacings[index++]];
            if (index < count) sum += log(spacings[index++]);
        }
    }
    return sum;
}
