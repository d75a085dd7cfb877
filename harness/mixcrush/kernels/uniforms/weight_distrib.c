#include "kernels/uniforms/groups.h"
#include "kernels/uniforms/interval.h"

static inline u32v minus_one_if_outside(u32v words, const void *interval) {
    return (u32v)outside_interval(words, interval);
}

static inline u32v add(u32v a, u32v b) { return a + b; }

/* counts[w]: the groups of k words that have w in the interval. */
EXPORT void weight_distrib_count(stream *words, uint64_t n, int r, uint32_t k, uint32_t lowest,
                                 uint32_t highest, int64_t *counts) {
    const word_interval interval = {r, lowest, highest};
    uint32_t minus_outside[GROUP_RESULTS];
    while (n) {
        word_groups groups = take_groups(words, k, n);
        reduce_groups(groups, minus_one_if_outside, &interval, add, minus_outside);
        for (size_t i = 0; i < groups.count; i++) counts[k + minus_outside[i]]++;
        n -= groups.count;
    }
}
