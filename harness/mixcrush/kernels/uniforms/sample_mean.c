#include <math.h>

#include "kernels/uniforms/anderson_darling.h"
#include "kernels/uniforms/groups.h"
#include "kernels/uniforms/powers.h"

static inline f64v add(f64v a, f64v b) { return a + b; }

static inline f64v positive_part(f64v x) { return (f64v)((u64v)x & (u64v)(x > 0)); }

/* The Irwin-Hall distribution function, the sum over i < x of coefficients[i] (x - i)^n. Above
 * the middle it is taken from the other end, where its terms cancel less. */
static void exact_distribution(double *sums, size_t count, uint32_t n, const double *coefficients) {
    double sign = n % 2 ? 1 : -1;
    for (double *at = sums; at < sums + count; at += CHAIN_REALS) {
        u64v upper[CHAINS];
        f64v from_end[CHAINS], series[CHAINS];
        for (int i = 0; i < CHAINS; i++) {
            f64v sum = load_reals(at + i * REAL_LANES);
            upper[i] = (u64v)(sum >= n / 2.0);
            from_end[i] = choose_reals(upper[i], (double)n - sum, sum);
            series[i] = same_reals(0);
        }
        for (uint32_t j = 0; 2 * j < n; j++) {
            double powers[CHAIN_REALS];
            for (int i = 0; i < CHAINS; i++)
                store_reals(powers + i * REAL_LANES, positive_part(from_end[i] - (double)j));
            raise_to_power(powers, CHAIN_REALS, n);
            f64v below = same_reals(coefficients[j]);
            f64v above = same_reals(sign * coefficients[n - j]);
            for (int i = 0; i < CHAINS; i++)
                series[i] +=
                    choose_reals(upper[i], above, below) * load_reals(powers + i * REAL_LANES);
        }
        for (int i = 0; i < CHAINS; i++)
            store_reals(at + i * REAL_LANES, choose_reals(upper[i], series[i] + 1, series[i]));
    }
}

static void normal_distribution(double *sums, size_t count, uint32_t n) {
    double scale = sqrt(6.0 / n);
    for (size_t i = 0; i < count; i++) sums[i] = erfc((0.5 * n - sums[i]) * scale) / 2;
}

/* The distribution function of each of N sums of n uniforms joins the sample. Without
 * coefficients, it is the normal one. */
EXPORT void sample_mean_fill(stream *words, uint64_t N, uint32_t n, int r,
                             const double *coefficients, void *sample) {
    double values[GROUP_RESULTS] = {0};
    while (N) {
        word_groups groups = take_groups(words, n, N);
        reduce_uniform_groups(groups, r, add, 0, values);
        if (coefficients)
            exact_distribution(values, groups.count, n, coefficients);
        else
            normal_distribution(values, groups.count, n);
        uniform_sample_add(sample, values, groups.count);
        N -= groups.count;
    }
}
