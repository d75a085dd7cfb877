/* Successive blocks of L bits, for L <= 32, each as a number. */
#ifndef MIXCRUSH_SHORT_BLOCKS_H
#define MIXCRUSH_SHORT_BLOCKS_H

#include "kernels/bits/bit_string.h"

/* Blocks are stored a group at a time: `blocks` has room for a whole number of groups. */
enum { MAX_SHORT_BLOCK = 32, BLOCK_GROUP = 8 };

void read_short_blocks(const field_reader *reader, size_t L, size_t count, uint32_t *blocks);

#endif
