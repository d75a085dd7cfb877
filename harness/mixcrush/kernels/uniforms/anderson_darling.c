/* The Anderson-Darling statistic is what is left of a sum of size n^2 once n^2 is taken off.
 * TestU01's rounding of that sum moves it by 1e-6 at n = 10^7, so a more exact sum would not
 * agree with it: the terms must be added in sorted order, to a total of the same magnitude. */
#include "kernels/uniforms/anderson_darling.h"

#include <float.h>
#include <math.h>

#include "generators/source.h"
#include "kernels/shared/lanes.h"
#include "kernels/uniforms/sort_keys.h"

enum {
    BUCKET_BITS = 10,
    BUCKETS = 1 << BUCKET_BITS,
    LINE_KEYS = 16,
    BATCH = 256,
    MIN_BUCKETED = 1 << 14, /* a smaller sample is all set aside */
};

/* Adding this leaves a uniform's bucket and key in the low bits of the double. */
static const double FIXED_POINT = 1 << (52 - 32 - BUCKET_BITS);
static const double KEY_UNIT = 0x1p-32 / BUCKETS;
/* Within this relative distance of a known logarithm, five terms of the series are exact. */
static const double SERIES_RADIUS = 0x1p-9;

typedef struct {
    uint32_t next, end;
} bucket_room;

struct uniform_sample {
    size_t n, capacity, aside_count;
    double *aside;
    bucket_room rooms[BUCKETS + 1]; /* the last one is for what rounds to 1 */
    _Alignas(8) uint32_t keys[];    /* then the scratch space for sorting */
};

/* Six standard deviations to spare, in an odd number of cache lines so that no two collide. */
static size_t bucket_capacity(size_t n) {
    double mean = (double)n / BUCKETS;
    return n < MIN_BUCKETED ? 0 : ((size_t)(mean + 6 * sqrt(mean)) / LINE_KEYS | 1) * LINE_KEYS;
}

EXPORT size_t uniform_sample_bytes(size_t n) {
    size_t capacity = bucket_capacity(n);
    return sizeof(uniform_sample) +
           (BUCKETS * capacity + even_keys_scratch(capacity)) * sizeof(uint32_t);
}

/* `aside` has room for all n uniforms. */
EXPORT void uniform_sample_start(void *memory, size_t n, double *aside) {
    uniform_sample *sample = memory;
    sample->n = n;
    sample->capacity = bucket_capacity(n);
    sample->aside = aside;
    sample->aside_count = 0;
    for (size_t bucket = 0; bucket <= BUCKETS; bucket++) {
        size_t start = bucket * sample->capacity;
        size_t room = bucket == 0 || bucket >= BUCKETS - 1 ? 0 : sample->capacity;
        sample->rooms[bucket] = (bucket_room){(uint32_t)start, (uint32_t)(start + room)};
    }
}

EXPORT size_t uniform_sample_aside_count(const void *memory) {
    return ((const uniform_sample *)memory)->aside_count;
}

void uniform_sample_add(uniform_sample *sample, const double *uniforms, size_t count) {
    uint32_t *restrict keys = sample->keys;
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++) {
        double shifted = uniforms[i] + FIXED_POINT;
        uint64_t bits;
        memcpy(&bits, &shifted, sizeof bits);
        bucket_room *room = &sample->rooms[bits >> 32 & (2 * BUCKETS - 1)];
        const size_t next = room->next;
        if (__builtin_expect(next == room->end, 0)) {
            sample->aside[sample->aside_count++] = uniforms[i];
            continue;
        }
        room->next = (uint32_t)next + 1;
        keys[next] = (uint32_t)bits;
        __builtin_prefetch(keys + next + 2, 1);
    }
}

/* The sum over the sorted uniforms of (2i - 1) log u + (2n - 2i + 1) log(1 - u). */
typedef struct {
    double total, twice_n, next_weight;
} weighted_logs;

static void add_each(weighted_logs *sum, const double *sorted, size_t count) {
    const double least = DBL_EPSILON / 2;
    for (size_t i = 0; i < count; i++, sum->next_weight += 2) {
        double below = sorted[i] < least ? least : sorted[i];
        double above = 1 - sorted[i] < least ? least : 1 - sorted[i];
        sum->total +=
            sum->next_weight * log(below) + (sum->twice_n - sum->next_weight) * log(above);
    }
}

/* log(y (1 + x)), given log y. */
static inline f64v log_near(double known, f64v x) {
    f64v series = multiply_add(x, same_reals(0.2), same_reals(-0.25));
    series = multiply_add(x, series, same_reals(1.0 / 3));
    series = multiply_add(x, series, same_reals(-0.5));
    series = multiply_add(x, series, same_reals(1));
    return multiply_add(x, series, same_reals(known));
}

/* Close uniforms share two logarithms. Every lane starts from the total, to round as it would. */
static void add_batch(weighted_logs *sum, const double *sorted, size_t count) {
    double radius = (sorted[count - 1] - sorted[0]) / 2, below = sorted[0] + radius;
    double above = 1 - below, nearest_end = below < above ? below : above;
    size_t done = 0;
    if (nearest_end > DBL_EPSILON && radius <= SERIES_RADIUS * nearest_end) {
        double log_below = log(below), log_above = log(above);
        double per_below = 1 / below, per_above = -1 / above;
        f64v totals = same_reals(sum->total), weights;
        for (int lane = 0; lane < REAL_LANES; lane++) weights[lane] = sum->next_weight + 2 * lane;
        for (; done + REAL_LANES <= count; done += REAL_LANES, weights += 2 * REAL_LANES) {
            f64v offsets = load_reals(sorted + done) - below;
            totals += weights * log_near(log_below, offsets * per_below) +
                      (sum->twice_n - weights) * log_near(log_above, offsets * per_above);
        }
        totals -= sum->total;
        for (int lane = 0; lane < REAL_LANES; lane++) sum->total += totals[lane];
        sum->next_weight = weights[0];
    }
    add_each(sum, sorted + done, count - done);
}

static inline double key_uniform(size_t bucket, uint32_t key) {
    return (int32_t)(key ^ 0x80000000u) * KEY_UNIT + ((double)bucket + 0.5) / BUCKETS;
}

/* Merges a bucket's sorted keys with the sorted uniforms that were set aside from it. */
static void add_bucket(weighted_logs *sum, size_t bucket, const uint32_t *keys, size_t key_count,
                       const double *aside, size_t aside_count) {
    double batch[BATCH];
    while (key_count + aside_count) {
        size_t count = at_most(key_count + aside_count, BATCH);
        if (!aside_count) {
            for (size_t i = 0; i < count; i++) batch[i] = key_uniform(bucket, keys[i]);
            keys += count, key_count -= count;
        } else {
            for (size_t i = 0; i < count; i++)
                if (key_count && (!aside_count || key_uniform(bucket, *keys) < *aside))
                    batch[i] = key_uniform(bucket, *keys++), key_count--;
                else
                    batch[i] = *aside++, aside_count--;
        }
        add_batch(sum, batch, count);
    }
}

/* The uniforms that were set aside must have been sorted. */
EXPORT double uniform_sample_anderson_darling(void *memory) {
    uniform_sample *sample = memory;
    double n = (double)sample->n;
    weighted_logs sum = {0, 2 * n, 1};
    const double *aside = sample->aside, *aside_end = aside + sample->aside_count;
    uint32_t *scratch = sample->keys + BUCKETS * sample->capacity;
    for (size_t bucket = 0; sample->capacity && bucket < BUCKETS - 1; bucket++) {
        size_t start = bucket * sample->capacity, count = sample->rooms[bucket].next - start;
        const double *first_aside = aside;
        while (aside < aside_end && *aside * BUCKETS < (double)(bucket + 1)) aside++;
        add_bucket(&sum, bucket, sort_even_keys(sample->keys + start, count, scratch), count,
                   first_aside, (size_t)(aside - first_aside));
    }
    add_bucket(&sum, BUCKETS - 1, NULL, 0, aside, (size_t)(aside_end - aside));
    return -n - sum.total * (1 / n);
}
