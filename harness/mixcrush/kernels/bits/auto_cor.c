#include "kernels/bits/bit_string.h"

static uint64_t differences(const uint8_t *string, size_t bits, size_t lag) {
    uint64_t count = 0;
    size_t done = 0;
    for (; done + 64 <= bits; done += 64) {
        const uint8_t *bytes = string + done / 8;
        count += count_ones(load_bits(bytes) ^ wide_window_at(bytes, lag));
    }
    uint64_t last = load_bits(string + done / 8) ^ wide_window_at(string, done + lag);
    return count + (done < bits ? count_ones(first_bits(last, bits - done)) : 0);
}

/* How many bits of the first `fields` fields differ from the bit `lag` places on. `string` has
 * room for `lag` bits and `auto_cor_spare_bytes()`. */
EXPORT uint64_t auto_cor_differences(stream *words, size_t fields, int r, int s, size_t lag,
                                     uint8_t *string) {
    field_reader reader = field_reader_of(words, r, s);
    size_t unread = fields + lag / s + 1, uncompared = fields * s, held = 0;
    uint64_t count = 0;
    while (unread) {
        size_t step = at_most(unread, CHUNK_FIELDS);
        read_bit_string(&reader, step, string + held / 8);
        unread -= step;
        held += step * s;
        if (held <= lag) continue;
        size_t bits = unread ? at_most(held - lag, uncompared) / 8 * 8 : uncompared;
        count += differences(string, bits, lag);
        uncompared -= bits;
        held -= bits;
        memmove(string, string + bits / 8, held / 8);
    }
    return count;
}

EXPORT size_t auto_cor_spare_bytes(void) { return CHUNK_BYTES + sizeof(uint64_t); }
