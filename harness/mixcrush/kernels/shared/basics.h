/* What nearly every kernel needs. */
#ifndef MIXCRUSH_BASICS_H
#define MIXCRUSH_BASICS_H

#include <stddef.h>
#include <stdint.h>

/* For a function that is only fast once its constant arguments are folded into it. */
#define SPECIALISED static inline __attribute__((always_inline))

enum { LINE_BYTES = 64 };

static inline uint64_t at_most(uint64_t value, uint64_t limit) {
    return value < limit ? value : limit;
}

static inline int bit_length(uint64_t x) { return x ? 64 - __builtin_clzll(x) : 0; }

#endif
