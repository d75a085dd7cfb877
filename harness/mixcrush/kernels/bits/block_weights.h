/* The Hamming weights of successive blocks of L bits, for L >= s. */
#ifndef MIXCRUSH_BLOCK_WEIGHTS_H
#define MIXCRUSH_BLOCK_WEIGHTS_H

#include "kernels/bits/bit_string.h"

enum { WEIGHTS_BATCH = 1024 };

/* `weights` has room for a whole batch, however few the blocks. */
void read_block_weights(const field_reader *reader, size_t L, size_t blocks, int32_t *weights);

#endif
