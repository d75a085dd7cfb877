/* The whole interface of a generator: a state, and a function that fills blocks. */
#ifndef MIXCRUSH_SOURCE_H
#define MIXCRUSH_SOURCE_H

#include <stddef.h>
#include <stdint.h>

#include "export.h"

typedef struct {
    void *state;
    /* Writes the next `count` outputs: uint32_t where width <= 32, else uint64_t, with no bit
     * set above the width. Returns how many it wrote; fewer than `count` means that it has ended. */
    size_t (*fill)(void *state, void *outputs, size_t count);
    int width;
    /* Optional, and null where absent. Like `fill` for width > 32, but it writes only the 32 bits
     * `(uint32_t)(output >> shift)` of each output. Calls of the two may alternate. */
    size_t (*fill_words)(void *state, uint32_t *words, size_t count, int shift);
} source;

#endif
