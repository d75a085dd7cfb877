#include "kernels/bits/bit_string.h"
#include "kernels/shared/word_bits.h"

/* A field's borders are a set, with bit b for each b < s where its first and last b bits agree. */

enum { TALLY_BITS = 12, TALLY_SIZE = 1 << TALLY_BITS, BATCH = 512 };

static void find_borders(const uint32_t *restrict fields, size_t count, int s,
                         uint32_t *restrict borders) {
    for (size_t index = 0; index < count; index++) borders[index] = 1;
    for (int length = 1; length < s; length++) {
        uint32_t border = 1u << length;
        for (size_t index = 0; index < count; index++)
            borders[index] |=
                fields[index] >> (s - length) == (fields[index] & (border - 1)) ? border : 0;
    }
}

static size_t class_of(uint32_t borders, const uint32_t *sorted, size_t classes) {
    size_t low = 0;
    for (; classes > 1; classes -= classes / 2)
        low += sorted[low + classes / 2] <= borders ? classes / 2 : 0;
    return low;
}

/* Adds each of n fields to the count of its set of borders, among all the possible, `sorted`.
 * Short fields are tallied by value, and classified once at the end; so are small sets. */
EXPORT void periods_in_strings_count(stream *words, size_t n, int r, int s, const uint32_t *sorted,
                                     size_t classes, int64_t *counts) {
    uint64_t tally[TALLY_SIZE] = {0};
    uint32_t fields[TALLY_SIZE], borders[TALLY_SIZE];
    for (size_t count; n; n -= count) {
        count = at_most(at_most(n, BATCH), stream_peek(words, 1));
        const uint32_t *batch = stream_take(words, count);
        for (size_t index = 0; index < count; index++)
            fields[index] = take_bits(batch[index], r, s);
        if (s <= TALLY_BITS) {
#pragma GCC unroll 8
            for (size_t index = 0; index < count; index++) tally[fields[index]]++;
            continue;
        }
        find_borders(fields, count, s, borders);
        for (size_t index = 0; index < count; index++) {
            if (borders[index] < TALLY_SIZE)
                tally[borders[index]]++;
            else
                counts[class_of(borders[index], sorted, classes)]++;
        }
    }
    for (uint32_t value = 0; value < TALLY_SIZE; value++) fields[value] = borders[value] = value;
    if (s <= TALLY_BITS) find_borders(fields, TALLY_SIZE, s, borders);
    for (size_t value = 0; value < TALLY_SIZE; value++)
        counts[class_of(borders[value], sorted, classes)] += tally[value];
}
