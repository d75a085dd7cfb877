#include "kernels/cells/sort.h"

#include "kernels/shared/lanes.h"
#include "kernels/shared/network.h"

enum { FEW_KEYS = 24, DIGIT_BITS = 8 };

static void insert(uint64_t *keys, size_t place, uint64_t key) {
    for (; place && keys[place - 1] > key; place--) keys[place] = keys[place - 1];
    keys[place] = key;
}

void sort_keys(uint64_t *keys, size_t count, uint64_t *spare) {
    if (count <= FEW_KEYS) {
        for (size_t i = 1; i < count; i++) insert(keys, i, keys[i]);
        return;
    }
    uint64_t differing = 0;
    for (size_t i = 1; i < count; i++) differing |= keys[i] ^ keys[0];
    if (!differing) return;
    int bits = bit_length(differing);
    int digit_bits = (int)at_most(at_most(DIGIT_BITS, bits), bit_length(count) - 2);
    size_t digits = (size_t)1 << digit_bits, shift = (size_t)(bits - digit_bits);

    uint32_t next[(1 << DIGIT_BITS) + 1];
    memset(next, 0, (digits + 1) * sizeof *next);
    for (size_t i = 0; i < count; i++) next[(keys[i] >> shift & (digits - 1)) + 1]++;
    for (size_t digit = 1; digit < digits; digit++) next[digit] += next[digit - 1];
    for (size_t i = 0; i < count; i++) spare[next[keys[i] >> shift & (digits - 1)]++] = keys[i];
    memcpy(keys, spare, count * sizeof *keys);
    for (size_t digit = 0, start = 0; digit < digits; start = next[digit++])
        sort_keys(keys + start, next[digit] - start, spare);
}

/* A bucket's keys are dealt into bins of about ten. A bin is a column of a table, so a sorting
 * network orders a bin in each lane of a vector. The few keys beyond its rows are inserted. */
enum {
    KEYS_A_BIN = 10,
    MAX_BIN_KEYS = 48,
    LINE_BINS = LINE_BYTES / sizeof(uint64_t),
    MAX_BINS = 641 * LINE_BINS, /* an odd number of lines keeps the rows in different cache sets */
    PART_BINS = 128,
};

/* Under this top bit, keys are ordinary doubles in the same order: vector units have a minimum and
 * a maximum for doubles, but seldom for 64-bit integers. */
static const uint64_t AS_DOUBLE = UINT64_C(1) << 62;

struct bin_table {
    uint64_t rows[MAX_BIN_KEYS][MAX_BINS]; /* the network's rows have every bit set when empty */
    uint32_t next[MAX_BINS];               /* a bin's next place among all the rows */
};

void sorter_carve(bucket_sorter *self, workspace *from, size_t most_keys) {
    self->table = carve(from, 1, sizeof *self->table);
    self->sorted = carve(from, most_keys + NETWORK_SIZE, sizeof(uint64_t));
    self->spare = carve(from, most_keys, sizeof(uint64_t));
    self->empty_bins = 0;
}

SPECIALISED bool add_to_bins(struct bin_table *table, const uint64_t *keys, int width,
                             uint64_t scale, size_t first_bin) {
    size_t at[BATCH];
    for (int k = 0; k < width; k++)
        at[k] = load_now((uint64_t)((unsigned __int128)keys[k] * scale >> 64)) - first_bin;
#pragma GCC unroll 8
    for (int k = 0; k < width; k++) {
        uint32_t *next = table->next + at[k];
        at[k] = *next;
        if (__builtin_expect(at[k] >= MAX_BIN_KEYS * MAX_BINS, 0)) return false;
        *next += MAX_BINS;
    }
    for (int k = 0; k < width; k++) ((uint64_t *)table->rows)[at[k]] = keys[k];
    return true;
}

/* Returns false if the keys are too uneven. */
static bool fill_bins(bucket_sorter *self, const span *keys, uint64_t top, int bits) {
    struct bin_table *table = self->table;
    const size_t bins = self->bins, first_bin = (top >> bits) * bins;
    const uint64_t scale = (uint64_t)bins << (64 - bits);
    for (size_t row = 0; row < NETWORK_SIZE && self->empty_bins < bins; row++)
        memset(table->rows[row], 0xFF, bins * sizeof(uint64_t));
    for (uint32_t bin = 0; bin < bins; bin++) table->next[bin] = bin;
    SPANS_IN_BATCHES(uint64_t, keys, {
        if (!add_to_bins(table, batch, width, scale, first_bin)) return false;
    })
    return true;
}

size_t sorter_take(bucket_sorter *self, const span *keys, size_t count, int bits) {
    const uint64_t top = *(const uint64_t *)keys->start >> bits << bits;
    self->low_bits = (UINT64_C(1) << bits) - 1;
    self->flip = top ^ AS_DOUBLE;
    self->bins = (count / (KEYS_A_BIN * LINE_BINS) + 1) * LINE_BINS;
    self->unbinned = 0;
    if (count > FEW_KEYS && self->bins <= at_most(MAX_BINS, self->low_bits)) {
        if (fill_bins(self, keys, top, bits)) {
            if (self->empty_bins < self->bins) self->empty_bins = self->bins;
            return (self->bins + PART_BINS - 1) / PART_BINS;
        }
        self->empty_bins = 0;
    }
    SPANS_IN_BATCHES(uint64_t, keys, {
        for (int k = 0; k < width; k++) self->sorted[self->unbinned++] = batch[k] ^ self->flip;
    })
    return 1;
}

/* Sorts the network's rows of the bins from `bin` on, writes them to `columns` and empties them. */
SPECIALISED void sort_columns(struct bin_table *table, size_t bin, uint64_t low_bits,
                              double *const *columns) {
    f64v rows[NETWORK_SIZE];
#pragma GCC unroll 16
    for (size_t row = 0; row < NETWORK_SIZE; row++) {
        u64v keys, empty = ~(u64v){0};
        memcpy(&keys, table->rows[row] + bin, sizeof keys);
        memcpy(table->rows[row] + bin, &empty, sizeof empty);
        __builtin_prefetch(table->rows[row] + bin + 2 * LINE_BINS, 1);
        rows[row] = (f64v)((keys & low_bits) | AS_DOUBLE);
    }
    SORT_ROWS(rows, smaller_reals, larger_reals);
    /* Last rows first, so that a bin's empty rows are written over by the bins after it. */
#pragma GCC unroll 4
    for (int row = NETWORK_SIZE - 4; row >= 0; row -= 4)
        store_real_columns(rows + row, columns, (size_t)row);
}

static size_t sort_bins(const bucket_sorter *self, size_t start, size_t end) {
    struct bin_table *table = self->table;
    const uint64_t low_bits = self->low_bits;
    uint64_t *sorted = self->sorted, *starts[PART_BINS];
    size_t large_bins[PART_BINS], large_count = 0;
    for (size_t first = start; first < end; first += REAL_LANES) {
        double *columns[REAL_LANES];
        for (size_t lane = 0; lane < REAL_LANES; lane++) {
            const uint32_t size = table->next[first + lane] / MAX_BINS;
            columns[lane] = (double *)(starts[large_count] = sorted);
            large_bins[large_count] = first + lane;
            large_count += size > NETWORK_SIZE;
            sorted += size;
        }
        sort_columns(table, first, low_bits, columns);
    }
    for (size_t i = 0; i < large_count; i++)
        for (size_t row = NETWORK_SIZE; row < table->next[large_bins[i]] / MAX_BINS; row++)
            insert(starts[i], row, table->rows[row][large_bins[i]] ^ self->flip);
    return (size_t)(sorted - self->sorted);
}

size_t sorter_sort_part(bucket_sorter *self, size_t part) {
    if (!self->unbinned)
        return sort_bins(self, part * PART_BINS, at_most((part + 1) * PART_BINS, self->bins));
    sort_keys(self->sorted, self->unbinned, self->spare);
    return self->unbinned;
}
