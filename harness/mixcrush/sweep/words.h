/* The sweep reads whole words: uint32_t, or uint64_t where they are `wide`. */
#ifndef MIXCRUSH_SWEEP_WORDS_H
#define MIXCRUSH_SWEEP_WORDS_H

#include <stdbool.h>

#include "kernels/bits/bit_string.h"

/* Calls a SPECIALISED function with `wide` as a constant, so that each case gets its own loop. */
#define BY_WIDTH(function, wide, ...) \
    ((wide) ? function(true, __VA_ARGS__) : function(false, __VA_ARGS__))

/* A pass that does little with each word would otherwise wait for them. */
static inline void fetch_ahead(const void *from, size_t bytes) {
    enum { AHEAD_BYTES = 2048 };
    for (size_t line = 0; line < bytes; line += LINE_BYTES)
        __builtin_prefetch((const char *)from + AHEAD_BYTES + line);
}

SPECIALISED uint64_t word_at(bool wide, const void *words, size_t index) {
    return wide ? ((const uint64_t *)words)[index] : ((const uint32_t *)words)[index];
}

#endif
