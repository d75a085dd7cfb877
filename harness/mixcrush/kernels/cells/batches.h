/* Loops whose stores go where the keys say work in batches: all the loads, then all the stores.
 * A processor that does not guess a store's address would otherwise stall on every key. */
#ifndef MIXCRUSH_CELLS_BATCHES_H
#define MIXCRUSH_CELLS_BATCHES_H

#include "kernels/shared/workspace.h"

enum { BATCH = 8 };

/* Keeps the compiler from putting off a value's load. */
SPECIALISED uint64_t load_now(uint64_t value) {
    __asm__ volatile("" : "+r"(value));
    return value;
}

/* Runs the statement on batches of `count` keys: `width` of them, a constant, from index `i`. */
#define IN_BATCHES(count, ...)                     \
    do {                                           \
        size_t i = 0, end = (count);               \
        for (; i + BATCH <= end; i += BATCH) {     \
            enum { width = BATCH };                \
            __VA_ARGS__;                           \
        }                                          \
        for (; i < end; i++) {                     \
            enum { width = 1 };                    \
            __VA_ARGS__;                           \
        }                                          \
    } while (0)

#endif
