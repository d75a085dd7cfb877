/* The points that fall in a cell already taken. */
#include "kernels/cells/numbering.h"
#include "kernels/cells/repeats.h"

static workspace lay_out(workspace memory, size_t n, chunk_pool *pool, repeat_counter *repeats) {
    *pool = pool_carve(&memory, n * sizeof(uint32_t));
    repeats_carve(repeats, &memory, n);
    return memory;
}

EXPORT size_t collisions_bytes(size_t n) {
    return lay_out(0, n, &(chunk_pool){0}, &(repeat_counter){0}) + LINE_BYTES;
}

EXPORT uint64_t collisions_count(stream *words, int numbering, size_t n, int r, int bits, int t,
                                 uint8_t *memory) {
    chunk_pool pool;
    repeat_counter repeats;
    cell_reader reader;
    lay_out((workspace)memory, n, &pool, &repeats);
    repeats_open(&repeats, &pool);
    cells_open(&reader, words, numbering, n, r, bits, t);
    for (size_t count; (count = cells_read(&reader));)
        IN_BATCHES(count, repeats_add(&repeats, reader.cells + i, width));
    return repeats_count(&repeats);
}
