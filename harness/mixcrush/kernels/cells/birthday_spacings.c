/* Birthdays are dealt into buckets by their top bits and sorted in the cache. Their spacings need
 * no sorting, only a count of repeats. */
#include "kernels/cells/numbering.h"
#include "kernels/cells/repeats.h"
#include "kernels/cells/sort.h"

typedef struct {
    chunk_pool pool;
    partition birthdays;
    repeat_counter spacings;
    bucket_sorter sorter;
    uint64_t *long_spacings; /* too long for the counter: they sum to 2^64 at most, so are few */
    size_t long_count;
} year;

static workspace lay_out(workspace memory, size_t n, year *self) {
    /* The spacings take the chunks that the birthdays leave. */
    self->pool = pool_carve(&memory, n * sizeof(uint64_t));
    repeats_carve(&self->spacings, &memory, n);
    self->long_spacings = carve(&memory, at_most(n, 1 << (64 - REPEAT_KEY_BITS)), sizeof(uint64_t));
    sorter_carve(&self->sorter, &memory, n);
    return memory;
}

EXPORT size_t birthday_spacings_bytes(size_t n) { return lay_out(0, n, &(year){0}) + LINE_BYTES; }

static void add_spacing(year *self, uint64_t spacing) {
    if (spacing >> REPEAT_KEY_BITS) self->long_spacings[self->long_count++] = spacing;
    else repeats_add(&self->spacings, &spacing, 1);
}

SPECIALISED void add_spacings(year *self, const uint64_t *spacings, int width) {
    uint64_t all = 0;
    for (int k = 0; k < width; k++) all |= spacings[k];
    if (__builtin_expect(all >> REPEAT_KEY_BITS, 0))
        for (int k = 0; k < width; k++) add_spacing(self, spacings[k]);
    else repeats_add(&self->spacings, spacings, width);
}

/* Replaces the first `count` of `count` + 1 sorted days with the spacings that follow them. */
static void add_spacings_between(year *self, uint64_t *days, size_t count) {
    for (size_t i = 0; i < count; i++) days[i] = days[i + 1] - days[i];
    IN_BATCHES(count, add_spacings(self, days + i, width));
}

SPECIALISED void add_birthdays(year *self, const uint64_t *days, int width, int shift) {
    size_t buckets[BATCH];
    char *places[BATCH];
    for (int k = 0; k < width; k++) buckets[k] = load_now(days[k]) >> shift;
    partition_reserve(&self->birthdays, buckets, width, sizeof *days, places);
    for (int k = 0; k < width; k++) *(uint64_t *)places[k] = days[k];
}

static void deal_birthdays(year *self, cell_reader *reader, int shift) {
    partition_open(&self->birthdays, &self->pool);
    for (size_t count; (count = cells_read(reader));)
        IN_BATCHES(count, add_birthdays(self, reader->cells + i, width, shift));
}

static void deal_spacings(year *self, int year_bits) {
    bucket_sorter *sorter = &self->sorter;
    uint64_t first = 0, last = 0;
    size_t seen = 0;
    repeats_open(&self->spacings, &self->pool);
    for (size_t bucket = 0; bucket < BUCKETS; bucket++) {
        size_t size = partition_empty(&self->birthdays, bucket) / sizeof(uint64_t);
        if (!size) continue;
        size_t parts = sorter_take(sorter, self->pool.spans, size, year_bits - BUCKET_BITS);
        for (size_t part = 0; part < parts; part++) {
            size_t count = sorter_sort_part(sorter, part);
            if (!count) continue;
            if (seen) add_spacing(self, (sorter->sorted[0] ^ sorter->flip) - last);
            else first = sorter->sorted[0] ^ sorter->flip;
            last = sorter->sorted[count - 1] ^ sorter->flip;
            add_spacings_between(self, sorter->sorted, count - 1);
            seen += count;
        }
    }
    /* A year of 2^64 days wraps to 0, in TestU01 too. */
    add_spacing(self, (UINT64_C(2) << (year_bits - 1)) - last + first);
}

EXPORT uint64_t birthday_spacings_count(stream *words, size_t n, int r, int bits, int t,
                                        uint8_t *memory) {
    year self = {0};
    cell_reader reader;
    lay_out((workspace)memory, n, &self);
    cells_open(&reader, words, DIGITS, n, r, bits, t);
    deal_birthdays(&self, &reader, bits * t - BUCKET_BITS);
    deal_spacings(&self, bits * t);

    uint64_t repeats = repeats_count(&self.spacings);
    sort_keys(self.long_spacings, self.long_count, self.sorter.spare);
    for (size_t i = 1; i < self.long_count; i++)
        repeats += self.long_spacings[i] == self.long_spacings[i - 1];
    return repeats;
}
