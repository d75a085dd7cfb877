/* How many points fall in each cell, and Pearson's statistic of that. */
#include "kernels/cells/numbering.h"

/* Counts in bytes, which a cache holds four times as many of; `counts` takes what they carry.
 * Both arrays start at zero. */
EXPORT void tally_cells(stream *words, int numbering, size_t n, int r, int bits, int t,
                        size_t cells, uint8_t *low_bytes, uint32_t *counts) {
    enum { CACHED_CELLS = 1 << 18, AHEAD = 48 };
    cell_reader reader;
    cells_open(&reader, words, numbering, n, r, bits, t);
    for (size_t count; (count = cells_read(&reader));) {
        if (cells <= CACHED_CELLS) {
#pragma GCC unroll 4
            for (size_t i = 0; i < count; i++) counts[reader.cells[i]]++;
            continue;
        }
        for (size_t i = 0; i < count; i++) {
            __builtin_prefetch(low_bytes + reader.cells[smaller(i + AHEAD, count - 1)], 1);
            uint64_t cell = reader.cells[i];
            if (__builtin_expect(!++low_bytes[cell], 0)) counts[cell] += 1 << 8;
        }
    }
    for (size_t cell = 0; cell < cells; cell++) counts[cell] += low_bytes[cell];
}

/* The sum of (count - expected)^2 / divisor, in TestU01's order: over millions of cells, rounding
 * shows in the p-value. */
EXPORT double tally_deviation(const uint32_t *counts, size_t cells, double expected,
                              double divisor) {
    double sum = 0;
    for (size_t cell = 0; cell < cells; cell++)
        sum += (counts[cell] - expected) * (counts[cell] - expected) / divisor;
    return sum;
}
