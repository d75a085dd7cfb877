/* How many points fall in each cell, and Pearson's statistic of that. */
#include "kernels/cells/batches.h"
#include "kernels/cells/numbering.h"

enum { CACHED_CELLS = 1 << 18, AHEAD = 64 };

INLINE void count_in_words(const uint64_t *cells, int width, uint32_t *counts) {
    size_t loaded[BATCH];
    for (int k = 0; k < width; k++) loaded[k] = load_now(cells[k]);
    for (int k = 0; k < width; k++) counts[loaded[k]]++;
}

/* A cache holds four times as many bytes; `counts` takes what they carry. */
static void count_in_bytes(const uint64_t *cells, size_t count, uint8_t *low_bytes,
                           uint32_t *counts) {
    for (size_t i = 0; i < smaller(AHEAD, count); i++) __builtin_prefetch(low_bytes + cells[i], 1);
    IN_BATCHES(count, {
        size_t loaded[BATCH];
        if (i + AHEAD + width <= count)
            for (int k = 0; k < width; k++) __builtin_prefetch(low_bytes + cells[i + AHEAD + k], 1);
        for (int k = 0; k < width; k++) loaded[k] = load_now(cells[i + k]);
        for (int k = 0; k < width; k++)
            if (__builtin_expect(!++low_bytes[loaded[k]], 0)) counts[loaded[k]] += 1 << 8;
    });
}

/* Both arrays start at zero. */
EXPORT void tally_cells(stream *words, int numbering, size_t n, int r, int bits, int t,
                        size_t cells, uint8_t *low_bytes, uint32_t *counts) {
    cell_reader reader;
    cells_open(&reader, words, numbering, n, r, bits, t);
    for (size_t count; (count = cells_read(&reader));) {
        if (cells > CACHED_CELLS) count_in_bytes(reader.cells, count, low_bytes, counts);
        else IN_BATCHES(count, count_in_words(reader.cells + i, width, counts));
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
