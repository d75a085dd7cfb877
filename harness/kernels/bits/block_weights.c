#include "kernels/bits/block_weights.h"

static inline int32_t weight_at(const uint8_t *string, size_t position, size_t length) {
    /* Counts from the start of the first byte, in a loop whose length is the same every time. */
    const uint8_t *bytes = string + position / 8;
    size_t whole = (length - 1) / 64;
    int32_t weight = -count_ones(bytes[0] >> (8 - position % 8));
    for (size_t index = 0; index < whole; index++) weight += count_ones(load_bits(bytes + 8 * index));
    bytes += 8 * whole;
    uint64_t last = first_bits(wide_window_at(bytes, position % 8), length - 64 * whole);
    return weight + count_ones(bytes[0] >> (8 - position % 8)) + count_ones(last);
}

static int32_t read_long_block(const field_reader *reader, size_t L) {
    uint8_t string[CHUNK_BYTES];
    int32_t weight = 0;
    for (size_t bits; L; L -= bits) {
        bits = at_most(L, CHUNK_FIELDS * reader->s);
        read_bit_string(reader, fields_for(bits, reader->s), string);
        weight += weight_at(string, 0, bits);
    }
    return weight;
}

void read_block_weights(const field_reader *reader, size_t L, size_t blocks, int32_t *weights) {
    size_t fields = fields_for(L, reader->s), stride = fields * reader->s;
    if (fields > CHUNK_FIELDS) {
        for (size_t block = 0; block < blocks; block++) weights[block] = read_long_block(reader, L);
        return;
    }
    uint8_t string[CHUNK_BYTES];
    for (size_t count, most = CHUNK_FIELDS / fields; blocks; blocks -= count, weights += count) {
        count = at_most(blocks, most);
        read_bit_string(reader, count * fields, string);
        if (L <= WINDOW_BITS)
            for (size_t block = 0; block < count; block++)
                weights[block] = count_ones(first_bits(window_at(string, block * stride), L));
        else
            for (size_t block = 0; block < count; block++)
                weights[block] = weight_at(string, block * stride, L);
    }
}
