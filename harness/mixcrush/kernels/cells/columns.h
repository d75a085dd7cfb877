/* Tuples of words turned on their side, so that each lane of a vector works on one tuple. */
#ifndef MIXCRUSH_CELLS_COLUMNS_H
#define MIXCRUSH_CELLS_COLUMNS_H

#include "kernels/shared/lanes.h"

/* Words 0 to 3 of LANES tuples of t words, which the lanes hold in the order that `store_wide`
 * undoes. */
SPECIALISED void load_columns(const uint32_t *words, int t, u32v *columns) {
    const uint32_t *tuples[LANES];
    u32v rows[4];
    for (int tuple = 0; tuple < LANES; tuple++) tuples[tuple] = words + tuple * t;
    for (int row = 0; row < 4; row++)
        rows[row] = load_parts(tuples + row % 2 + row / 2 * LANES / 2, 0);
    transpose_words(rows, columns);
}

SPECIALISED void store_wide(uint64_t *wide, u32v high, u32v low) {
    _Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "the low half comes first");
    store_words((uint32_t *)wide, zip_low(low, high));
    store_words((uint32_t *)wide + LANES, zip_high(low, high));
}

#endif
