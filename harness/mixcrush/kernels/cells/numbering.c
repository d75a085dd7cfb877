#include "kernels/cells/numbering.h"

#include <string.h>

#include "kernels/cells/columns.h"

SPECIALISED void pack_digits(const uint32_t *words, size_t count, int r, int bits, int t,
                             uint64_t *cells) {
    const uint32_t mask = UINT32_MAX >> (32 - bits);
    const int below = 32 - r - bits;
    for (size_t i = 0; i < count; i += LANES, words += LANES * t) {
        u32v high = {0}, low = {0}, columns[4];
#pragma GCC unroll 4
        for (int first = 0; first < t; first += 4) {
            load_columns(words + first, t, columns);
#pragma GCC unroll 4
            for (int j = 0; j < 4; j++) {
                int place = (t - 1 - first - j) * bits;
                if (place < 0) break;
                u32v digit = columns[j] >> below & mask;
                if (place < 32) low |= digit << place;
                if (place >= 32) high |= digit << (place - 32);
                else if (place + bits > 32) high |= digit >> (32 - place);
            }
        }
        store_wide(cells + i, high, low);
    }
}

/* For cells of eight whole bytes, or of 16 half bytes. */
SPECIALISED void pack_bytes(const uint32_t *words, size_t count, int r, int t, uint64_t *cells) {
    const u32v shift = same_words((uint32_t)(t == 8 ? r : 28 - r));
    for (size_t i = 0; i < count; i += REAL_LANES) {
        u8v bytes[2];
        for (int part = 0; part < t / 8; part++) {
            i32v digits[4];
            for (int j = 0; j < 4; j++, words += LANES)
                digits[j] = t == 8 ? (i32v)(load_words(words) << shift) >> 24
                                   : (i32v)(load_words(words) >> shift & 15);
            bytes[part] = narrow_to_bytes(digits[0], digits[1], digits[2], digits[3]);
        }
        u8v packed = t == 8 ? bytes[0] : join_nibbles(bytes[0], bytes[1]);
        store_words((uint32_t *)(cells + i), (u32v)reverse_each_8_bytes(packed));
    }
}

/* The batteries' shapes are compiled with their shifts known. */
static void number_digits(const uint32_t *words, size_t count, int r, int bits, int t,
                          uint64_t *cells) {
#define SHAPE(BITS, T) \
    if (bits == BITS && t == T) return pack_digits(words, count, r, BITS, T, cells)
    SHAPE(31, 2);
    SHAPE(21, 3);
    SHAPE(16, 4);
    SHAPE(9, 7);
    if (bits == 8 && t == 8) return pack_bytes(words, count, r, 8, cells);
    if (bits == 4 && t == 16) return pack_bytes(words, count, r, 16, cells);
    pack_digits(words, count, r, bits, t, cells);
}

static size_t read_tuples(cell_reader *self) {
    size_t t = (size_t)self->t, count = at_most(self->unread, TUPLE_GROUP);
    size_t ready = stream_peek(self->words, count * t) / t;
    const uint32_t *words = self->words->next;
    uint32_t last_few[TUPLE_GROUP * MAX_DIMENSIONS + 4];
    if (count == TUPLE_GROUP) {
        count = at_most(at_most(ready, self->unread), CELL_BLOCK) / TUPLE_GROUP * TUPLE_GROUP;
    } else {
        memset(last_few, 0, sizeof last_few);
        words = memcpy(last_few, words, count * t * sizeof *words);
    }
    if (self->numbering == ORDERS) number_orders(words, count, self->r, self->t, self->cells);
    else number_digits(words, count, self->r, self->bits, self->t, self->cells);
    stream_consume(self->words, count * t);
    return count;
}

static void take_digits(const cell_reader *self, uint32_t *restrict digits, size_t count) {
    const uint32_t *words = stream_take(self->words, count);
    const int r = self->r, shift = 32 - self->bits;
    for (size_t i = 0; i < count; i++) digits[i] = words[i] << r >> shift;
}

/* Windows of digits double in length until two of them cover a cell. Where two overlap they
 * agree, so OR joins them. */
static size_t read_overlapping(cell_reader *self) {
    _Alignas(LINE_BYTES) uint32_t windows[CELL_BLOCK + MAX_DIMENSIONS];
    const size_t t = (size_t)self->t, bits = (size_t)self->bits, half = (t + 1) / 2;
    size_t count = t - 1;
    memcpy(windows, self->latest, (t - 1) * sizeof *windows);
    if (self->unread > t - 1) {
        count = at_most(self->unread - (t - 1), CELL_BLOCK);
        take_digits(self, windows + t - 1, count);
    } else {
        memcpy(windows + t - 1, self->opening, count * sizeof *windows);
    }
    memcpy(self->latest, windows + count, (t - 1) * sizeof *windows);

    for (size_t length = 1, more; length < half; length += more) {
        more = at_most(length, half - length);
        const int shift = (int)(more * bits);
        for (size_t i = 0; i < count + t - length - more; i++)
            windows[i] = windows[i] << shift | windows[i + more];
    }
    const int shift = (int)((t - half) * bits);
    for (size_t i = 0; i < count; i++)
        self->cells[i] = (uint64_t)windows[i] << shift | windows[i + t - half];
    return count;
}

void cells_open(cell_reader *self, stream *words, int numbering, size_t n, int r, int bits, int t) {
    self->words = words, self->numbering = (enum numbering)numbering, self->unread = n;
    self->r = r, self->bits = bits, self->t = t;
    if (numbering == OVERLAPPING) {
        take_digits(self, self->opening, (size_t)t - 1);
        memcpy(self->latest, self->opening, ((size_t)t - 1) * sizeof *self->latest);
    }
}

size_t cells_read(cell_reader *self) {
    if (!self->unread) return 0;
    size_t count = self->numbering == OVERLAPPING ? read_overlapping(self) : read_tuples(self);
    self->unread -= count;
    return count;
}
