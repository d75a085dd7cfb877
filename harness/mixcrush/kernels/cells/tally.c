/* How many points fall in each cell, and Pearson's statistic of that. */
#include "kernels/cells/numbering.h"
#include "kernels/cells/partition.h"

/* A table too large for the cache is counted a section at a time, after a round of points has been
 * dealt to the sections. */
enum { SECTION_BITS = 16, SECTION_CELLS = 1 << SECTION_BITS, ROUND_POINTS = 1 << 25 };

#define COUNT_BATCH(cells, width, counts)                                 \
    size_t loaded[BATCH];                                                 \
    for (int k = 0; k < width; k++) loaded[k] = load_now((cells)[k]);     \
    for (int k = 0; k < width; k++) (counts)[loaded[k]]++

SPECIALISED void deal_cells(partition *sections, const uint64_t *cells, int width) {
    size_t buckets[BATCH];
    char *places[BATCH];
    for (int k = 0; k < width; k++) buckets[k] = load_now(cells[k]) >> SECTION_BITS;
    partition_reserve(sections, buckets, width, sizeof(uint16_t), places);
    for (int k = 0; k < width; k++) *(uint16_t *)places[k] = (uint16_t)cells[k];
}

static void count_section(const span *cells, uint32_t *counts) {
    for (size_t cell = 0; cell < SECTION_CELLS; cell += LINE_BYTES / sizeof *counts)
        __builtin_prefetch(counts + cell, 1, 2);
    SPANS_IN_BATCHES(uint16_t, cells, COUNT_BATCH(batch, width, counts))
}

static void count_round(cell_reader *reader, chunk_pool *pool, uint32_t *counts) {
    partition sections;
    partition_open(&sections, pool);
    size_t count;
    for (size_t dealt = 0; dealt < ROUND_POINTS && (count = cells_read(reader)); dealt += count)
        IN_BATCHES(count, deal_cells(&sections, reader->cells + i, width));
    for (size_t section = 0; section < BUCKETS; section++)
        if (partition_empty(&sections, section))
            count_section(pool->spans, counts + section * SECTION_CELLS);
}

static chunk_pool lay_out(workspace *memory) {
    return pool_carve(memory, (ROUND_POINTS + CELL_BLOCK) * sizeof(uint16_t));
}

EXPORT size_t tally_bytes(void) {
    workspace end = 0;
    lay_out(&end);
    return end + LINE_BYTES;
}

/* Adds to `counts`. */
EXPORT void tally_cells(stream *words, int numbering, size_t n, int r, int bits, int t,
                        size_t cells, uint32_t *counts, uint8_t *memory) {
    cell_reader reader;
    cells_open(&reader, words, numbering, n, r, bits, t);
    if (cells <= SECTION_CELLS) {
        for (size_t count; (count = cells_read(&reader));)
            IN_BATCHES(count, COUNT_BATCH(reader.cells + i, width, counts));
        return;
    }
    chunk_pool pool = lay_out(&(workspace){(workspace)memory});
    while (reader.unread) count_round(&reader, &pool, counts);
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
