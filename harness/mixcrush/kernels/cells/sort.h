/* Sorting 64-bit keys. */
#ifndef MIXCRUSH_CELLS_SORT_H
#define MIXCRUSH_CELLS_SORT_H

#include "kernels/cells/partition.h"

/* Takes linear time on any keys. `spare` has room for as many. */
void sort_keys(uint64_t *keys, size_t count, uint64_t *spare);

/* Sorts a bucket a part at a time, and fastest when its keys are spread evenly. */
typedef struct {
    uint64_t *sorted; /* the part that was last sorted, with other top bits: */
    uint64_t flip;    /* XOR with this brings them back */
    uint64_t *spare;
    struct bin_table *table;
    size_t bins, empty_bins;
    size_t unbinned; /* the keys of a bucket that was too uneven for the table */
    uint64_t low_bits;
} bucket_sorter;

void sorter_carve(bucket_sorter *self, workspace *from, size_t most_keys);

/* Copies one key or more, which differ in their low `bits` alone. Returns the number of parts. */
size_t sorter_take(bucket_sorter *self, const span *keys, size_t count, int bits);

/* Returns how many keys it has. Every part must be sorted, and each lies above the one before. */
size_t sorter_sort_part(bucket_sorter *self, size_t part);

#endif
