/* Sorting 64-bit keys. */
#ifndef MIXCRUSH_CELLS_SORT_H
#define MIXCRUSH_CELLS_SORT_H

#include "kernels/cells/partition.h"

enum { SORT_PADDING = 32 };

/* Takes linear time on any keys. `spare` has room for as many. */
void sort_keys(uint64_t *keys, size_t count, uint64_t *spare);

/* Sorts a bucket's keys, which differ in their low `bits` alone, into `sorted`; fastest when they
 * are uniform. The bits above those are replaced: XOR with the result brings them back.
 * `sorted` has room for SORT_PADDING more keys. */
uint64_t sort_bucket(const span *keys, size_t count, int bits, uint64_t *sorted, uint64_t *spare);

#endif
