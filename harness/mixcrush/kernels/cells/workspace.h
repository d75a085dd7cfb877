/* One block of memory from Python, carved into arrays. It is sized for the worst generator; a
 * good one never touches most of it. Carving from address 0 measures the size. */
#ifndef MIXCRUSH_CELLS_WORKSPACE_H
#define MIXCRUSH_CELLS_WORKSPACE_H

#include <stddef.h>
#include <stdint.h>

enum { LINE_BYTES = 64 };

typedef uintptr_t workspace;

static inline void *carve(workspace *from, size_t count, size_t size) {
    uintptr_t start = (*from + LINE_BYTES - 1) / LINE_BYTES * LINE_BYTES;
    *from = start + count * size;
    return (void *)start;
}

static inline size_t smaller(size_t a, size_t b) { return a < b ? a : b; }

static inline int bit_length(uint64_t x) { return x ? 64 - __builtin_clzll(x) : 0; }

#define INLINE static inline __attribute__((always_inline))

#endif
