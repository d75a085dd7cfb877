#include "kernels/bits/block_weights.h"

#include "kernels/bits/short_blocks.h"
#include "kernels/shared/lanes.h"

/* A byte can count the ones of so many vectors. */
enum { MAX_STRETCH = 255 / 8 * LANES };

static void weigh_in_place(int32_t *blocks, size_t count) {
    for (size_t done = 0; done < count; done += LANES) {
        uint32_t *group = (uint32_t *)blocks + done;
        store_words(group, add_word_bytes(ones_in_bytes(load_words(group), same_words(~0u))));
    }
}

/* The first `bits` bits of a field, where they stand in a word. */
static uint32_t field_mask(int r, size_t bits) { return ~0u << (32 - bits) >> r; }

/* Up to MAX_STRETCH words, of which the last may count only in part. */
typedef struct {
    size_t last_vector; /* the word at which it starts */
    u32v mask, last_mask;
} stretch;

static stretch stretch_of(const field_reader *reader, size_t bits) {
    const size_t s = (size_t)reader->s, last = (bits - 1) / s;
    stretch made = {last / LANES * LANES, same_words(field_mask(reader->r, s)), {0}};
    made.last_mask = made.mask & first_lanes(last % LANES);
    made.last_mask[last % LANES] = field_mask(reader->r, bits - last * s);
    return made;
}

SPECIALISED u32v weigh_stretch(const uint32_t *words, const stretch *shape) {
    u8v ones = ones_in_bytes(load_words(words + shape->last_vector), shape->last_mask);
#pragma GCC unroll 2
    for (size_t at = 0; at < shape->last_vector; at += LANES)
        ones += ones_in_bytes(load_words(words + at), shape->mask);
    return add_word_bytes(ones);
}

static int32_t add_lanes(u32v counts) {
    uint32_t total = 0;
    for (int lane = 0; lane < LANES; lane++) total += counts[lane];
    return (int32_t)total;
}

static void weigh_medium_blocks(const field_reader *reader, size_t L, size_t blocks,
                                int32_t *weights) {
    const stretch shape = stretch_of(reader, L);
    const size_t fields = fields_for(L, reader->s);
    for (size_t count; blocks; blocks -= count) {
        count = at_most(stream_peek(reader->words, fields) / fields, blocks);
        const uint32_t *words = stream_take(reader->words, count * fields);
        for (size_t block = 0; block < count; block++, words += fields)
            *weights++ = add_lanes(weigh_stretch(words, &shape));
    }
}

static void weigh_long_blocks(const field_reader *reader, size_t L, size_t blocks,
                              int32_t *weights) {
    const size_t whole_bits = MAX_STRETCH * (size_t)reader->s, wholes = (L - 1) / whole_bits;
    const size_t rest_bits = L - wholes * whole_bits;
    const size_t rest_fields = fields_for(rest_bits, reader->s);
    const stretch whole = stretch_of(reader, whole_bits), rest = stretch_of(reader, rest_bits);
    for (size_t block = 0; block < blocks; block++) {
        u32v counts = {0};
        for (size_t done = 0; done < wholes; done++)
            counts += weigh_stretch(stream_take(reader->words, MAX_STRETCH), &whole);
        counts += weigh_stretch(stream_take(reader->words, rest_fields), &rest);
        weights[block] = add_lanes(counts);
    }
}

/* A weight needs no order of bits, so those of a long block are counted in the words themselves. */
void read_block_weights(const field_reader *reader, size_t L, size_t blocks, int32_t *weights) {
    if (L <= MAX_SHORT_BLOCK) {
        read_short_blocks(reader, L, blocks, (uint32_t *)weights);
        weigh_in_place(weights, blocks);
    } else if (fields_for(L, reader->s) <= MAX_STRETCH) {
        weigh_medium_blocks(reader, L, blocks, weights);
    } else {
        weigh_long_blocks(reader, L, blocks, weights);
    }
}
