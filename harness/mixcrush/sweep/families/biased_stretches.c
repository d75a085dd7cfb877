#include "sweep/words.h"

/* So many rows, of so many columns, are summed while they are in the L1 cache. */
enum { ROW_BYTES = 1024, NEAR_SCALES = 6, NEAR_ROWS = 1 << NEAR_SCALES, MAX_COLUMNS = 64 };

typedef uint64_t lanes __attribute__((vector_size(32), aligned(4), may_alias));
typedef uint32_t half_lanes __attribute__((vector_size(32), aligned(4), may_alias));

/* In each place: adds `addend` and `carry` to `digit`, and leaves the carry in `carry`. */
SPECIALISED void add_bits(lanes *digit, const lanes *addend, lanes *carry) {
    lanes odd = *digit ^ *addend, both = *digit & *addend;
    *digit = odd ^ *carry;
    *carry = both | (odd & *carry);
}

/* Harley and Seal's count: `digits[d]` gets digit d of the number of ones in each place. */
SPECIALISED void count_in_binary(const lanes *chunk, lanes *digits) {
    lanes waiting[6] = {0};
#pragma GCC unroll 16
    for (int pair = 0; pair < ROW_BYTES / 64; pair++) {
        lanes carry = chunk[2 * pair + 1];
        add_bits(digits, chunk + 2 * pair, &carry);
        int carries = __builtin_ctz(~pair);
#pragma GCC unroll 4
        for (int d = 1; d <= 4; d++)
            if (d <= carries) add_bits(digits + d, waiting + d, &carry);
        waiting[carries + 1] = carry;
    }
    digits[5] = waiting[5];
}

/* In each byte, bit k of row d becomes bit d of row k. */
SPECIALISED void transpose_bits(lanes *rows) {
    const uint64_t masks[] = {0x5555555555555555, 0x3333333333333333, 0x0f0f0f0f0f0f0f0f};
#pragma GCC unroll 12
    for (int step = 0; step < 12; step++) {
        int apart = 1 << step / 4, i = step % 4 / apart * 2 * apart + step % apart;
        lanes swapped = (rows[i] >> apart ^ rows[i + apart]) & masks[step / 4];
        rows[i + apart] ^= swapped;
        rows[i] ^= swapped << apart;
    }
}

/* Lane k of `sums` gets the sum of the lanes of row k. */
SPECIALISED void add_lanes(const lanes *rows, lanes *sums) {
    lanes a = rows[0], b = rows[1], c = rows[2], d = rows[3];
    a = (lanes){a[0], b[0], a[2], b[2]} + (lanes){a[1], b[1], a[3], b[3]};
    c = (lanes){c[0], d[0], c[2], d[2]} + (lanes){c[1], d[1], c[3], d[3]};
    *sums = (lanes){a[0], a[1], c[0], c[1]} + (lanes){a[2], a[3], c[2], c[3]};
}

/* Byte 8k + j of `counts` tells in how many limbs bit k of byte j is 1. For narrow words, the
 * counts of the limbs' second words all come after those of the first. */
SPECIALISED void count_chunk(bool wide, const lanes *chunk, lanes *counts) {
    lanes rows[8] = {0};
    count_in_binary(chunk, rows);
    transpose_bits(rows);
    add_lanes(rows, counts);
    add_lanes(rows + 4, counts + 1);
    if (wide) return;
    half_lanes a = (half_lanes)counts[0], b = (half_lanes)counts[1];
    counts[0] = (lanes)(half_lanes){a[0], a[2], a[4], a[6], b[0], b[2], b[4], b[6]};
    counts[1] = (lanes)(half_lanes){a[1], a[3], a[5], a[7], b[1], b[3], b[5], b[7]};
}

SPECIALISED void excess_by_chunk(bool wide, const void *words, size_t count,
                                 const int16_t *restrict used, int16_t *restrict rows,
                                 int32_t *restrict totals) {
    size_t size = wide ? 8 : 4, columns = 8 * size, whole = ROW_BYTES / size;
    for (size_t done = 0; done < count; done += whole, rows += columns) {
        int16_t taken = at_most(whole, count - done), total = 0;
        const uint8_t *chunk = (const uint8_t *)words + done * size;
        _Alignas(32) uint8_t counts[MAX_COLUMNS], padded[ROW_BYTES];
        if ((size_t)taken < whole) chunk = memcpy(memset(padded, 0, ROW_BYTES), chunk, taken * size);
        fetch_ahead(chunk, ROW_BYTES);
        count_chunk(wide, (const lanes *)chunk, (lanes *)counts);
        for (size_t column = 0; column < columns; column++) {
            int16_t ones = counts[column] + (wide ? 0 : counts[columns + column]);
            total += rows[column] = (int16_t)(2 * ones - taken) & used[column];
        }
        *totals++ = total;
    }
}

/* For each 1,024 bytes, a row with the ones less the zeros of each bit, and their total. Bit k of
 * byte j of a word is in column k * (the bytes of a word) + j, and counts if that is `used`, -1. */
EXPORT void sweep_excess_by_chunk(const void *words, bool wide, size_t count, const int16_t *used,
                                  int16_t *rows, int32_t *totals) {
    BY_WIDTH(excess_by_chunk, wide, words, count, used, rows, totals);
}

/* `most[s]` becomes at least the greatest size of a sum of 2^s rows that starts at a multiple of
 * that. Each scale joins the rows in pairs, in place. */
#define DEFINE_GREATEST_SUMS(name, type) \
    SPECIALISED void name(type *rows, size_t count, size_t columns, int64_t *most, size_t scales) { \
        for (size_t scale = 0; scale < scales; scale++, count = (count + 1) / 2) { \
            type greatest = 0, *odd = rows + (count - 1) * columns; \
            for (size_t i = 0; i < count * columns; i++) { \
                type size = __builtin_abs(rows[i]); \
                greatest = size > greatest ? size : greatest; \
            } \
            most[scale] = greatest > most[scale] ? greatest : most[scale]; \
            for (size_t row = 0; row < count / 2; row++) { \
                const type *pair = rows + 2 * row * columns; \
                type joined[MAX_COLUMNS]; \
                for (size_t k = 0; k < columns; k++) joined[k] = pair[k] + pair[columns + k]; \
                for (size_t k = 0; k < columns; k++) rows[row * columns + k] = joined[k]; \
            } \
            if (count % 2) memmove(rows + count / 2 * columns, odd, columns * sizeof *odd); \
        } \
    }
DEFINE_GREATEST_SUMS(greatest_near_sums, int16_t)
DEFINE_GREATEST_SUMS(greatest_sums, int32_t)

SPECIALISED void greatest_excess(bool wide, const void *words, size_t count, const int16_t *used,
                                 int32_t *sums, int32_t *totals, int64_t *most, size_t scales) {
    size_t size = wide ? 8 : 4, columns = 8 * size, whole = ROW_BYTES / size, chunks = 0, pieces = 0;
    _Alignas(32) int16_t rows[NEAR_ROWS * MAX_COLUMNS];
    for (size_t done = 0; done < count; done += NEAR_ROWS * whole, pieces++) {
        size_t taken = at_most(NEAR_ROWS * whole, count - done), made = (taken + whole - 1) / whole;
        const char *piece = (const char *)words + done * size;
        sweep_excess_by_chunk(piece, wide, taken, used, rows, totals + chunks);
        greatest_near_sums(rows, made, columns, most, NEAR_SCALES);
        for (size_t k = 0; k < columns; k++) sums[pieces * columns + k] = rows[k];
        chunks += made;
    }
    greatest_sums(sums, pieces, columns, most + NEAR_SCALES, scales - NEAR_SCALES);
    greatest_sums(totals, chunks, 1, most + scales, scales);
}

/* Raises `most[0][s]` to the greatest excess in a column of 2^s rows, and `most[1][s]` to that of
 * their totals. Both `sums` and `totals` have room for every row, and end with the sum of all
 * in their first. */
EXPORT void sweep_greatest_excess(const void *words, bool wide, size_t count, const int16_t *used,
                                  int32_t *sums, int32_t *totals, int64_t *most, size_t scales) {
    BY_WIDTH(greatest_excess, wide, words, count, used, sums, totals, most, scales);
}
