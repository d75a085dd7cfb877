/* One block of memory from Python, carved into arrays. It is sized for the worst generator; a
 * good one never touches most of it. Carving from address 0 measures the size. */
#ifndef MIXCRUSH_WORKSPACE_H
#define MIXCRUSH_WORKSPACE_H

#include "kernels/shared/basics.h"

typedef uintptr_t workspace;

static inline void *carve(workspace *from, size_t count, size_t size) {
    uintptr_t start = (*from + LINE_BYTES - 1) / LINE_BYTES * LINE_BYTES;
    *from = start + count * size;
    return (void *)start;
}

#endif
