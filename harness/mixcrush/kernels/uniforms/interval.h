/* Whether the stripped words lie in an interval. */
#ifndef MIXCRUSH_UNIFORMS_INTERVAL_H
#define MIXCRUSH_UNIFORMS_INTERVAL_H

#include "kernels/shared/lanes.h"

/* Both ends belong to it. */
typedef struct {
    int r;
    uint32_t lowest, highest;
} word_interval;

static inline i32v outside_interval(u32v words, const word_interval *interval) {
    u32v width = same_words(interval->highest - interval->lowest);
    return signed_order((words << interval->r) - interval->lowest) > signed_order(width);
}

#endif
