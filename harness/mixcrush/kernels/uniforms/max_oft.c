#include <math.h>

#include "kernels/uniforms/anderson_darling.h"
#include "kernels/uniforms/groups.h"
#include "kernels/uniforms/powers.h"

/* Far more than the relative error of a power by squaring. */
static const double POWER_ERROR = 0x1p-35;

static inline u32v strip(u32v words, const void *r) { return words << *(const int *)r; }

static void raise_maxima(const uint32_t *maxima, size_t count, uint32_t t, double *uniforms) {
    for (size_t i = 0; i < count; i++)
        uniforms[i] = (int32_t)(maxima[i] ^ 0x80000000u) * 0x1p-32 + 0.5;
    raise_to_power(uniforms, count, t);
}

/* TestU01 uses pow, which matters only on the very edge of a class. */
static void classify(const uint32_t *maxima, const double *uniforms, size_t count, uint32_t d,
                     uint32_t t, int32_t *classes) {
    double least = d * (1 - POWER_ERROR), most = d * (1 + POWER_ERROR);
    int32_t in_doubt = 0;
    for (size_t i = 0; i < count; i++) {
        classes[i] = (int32_t)(uniforms[i] * least);
        in_doubt |= classes[i] ^ (int32_t)(uniforms[i] * most);
    }
    for (size_t i = 0; in_doubt && i < count; i++)
        if (classes[i] != (int32_t)(uniforms[i] * most))
            classes[i] = (int32_t)(pow(maxima[i] * 0x1p-32, t) * d);
}

/* The t-th power of a maximum is uniform. It joins the sample, and is counted in one of d
 * classes: in a byte, which stays in the cache, with whole 256s carried over to `carried`. */
EXPORT void max_oft_fill(stream *words, uint64_t n, int r, uint32_t d, uint32_t t, uint8_t *counts,
                         int64_t *carried, void *sample) {
    uint32_t maxima[GROUP_RESULTS];
    double uniforms[GROUP_RESULTS] = {0};
    int32_t classes[GROUP_RESULTS];
    while (n) {
        word_groups groups = take_groups(words, t, n);
        reduce_groups(groups, strip, &r, larger, maxima);
        raise_maxima(maxima, groups.count, t, uniforms);
        classify(maxima, uniforms, groups.count, d, t, classes);
#pragma GCC unroll 4
        for (size_t i = 0; i < groups.count; i++)
            if (__builtin_expect(!++counts[classes[i]], 0)) carried[classes[i]] += 256;
        uniform_sample_add(sample, uniforms, groups.count);
        n -= groups.count;
    }
}
