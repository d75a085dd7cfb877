#include <math.h>

#include "kernels/uniforms/anderson_darling.h"
#include "kernels/uniforms/groups.h"

enum { MAX_FACTORS = 100, CHAINS = 8, LOG_TERMS = 9 };

static inline f64v multiply(f64v a, f64v b) { return a * b; }

/* Horner's rule on several vectors at once, to hide its latency. */
SPECIALISED void evaluate(const double *coefficients, uint32_t terms, const f64v x[CHAINS],
                          f64v values[CHAINS]) {
    f64v sums[CHAINS];
    for (int i = 0; i < CHAINS; i++) sums[i] = same_reals(coefficients[terms - 1]);
    for (uint32_t j = terms - 1; j--;)
        for (int i = 0; i < CHAINS; i++)
            sums[i] = multiply_add(sums[i], x[i], same_reals(coefficients[j]));
    for (int i = 0; i < CHAINS; i++) values[i] = sums[i];
}

/* With x = 2^e m and m near 1, log x = e log 2 + 2 atanh((m - 1) / (m + 1)). It takes 0 for about
 * 2^-1023, which is as good: either way the product's distribution function is negligible. */
static inline void minus_logarithms(const double *numbers, f64v results[CHAINS]) {
    static const double ATANH[LOG_TERMS] = {2.0,      2.0 / 3,  2.0 / 5,  2.0 / 7, 2.0 / 9,
                                            2.0 / 11, 2.0 / 13, 2.0 / 15, 2.0 / 17};
    const u64v one = (u64v)same_reals(1), root_of_half = (u64v)same_reals(M_SQRT1_2);
    f64v exponents[CHAINS], ratios[CHAINS], squares[CHAINS], series[CHAINS];
    for (int i = 0; i < CHAINS; i++) {
        u64v bits = (u64v)load_reals(numbers + i * REAL_LANES);
        u64v biased_exponent = (bits + (one - root_of_half)) >> 52;
        f64v mantissa = (f64v)(bits - (biased_exponent << 52) + one);
        exponents[i] = (f64v)(biased_exponent | (u64v)same_reals(0x1p52)) - (0x1p52 + 1023);
        ratios[i] = (mantissa - 1) / (mantissa + 1);
        squares[i] = ratios[i] * ratios[i];
    }
    evaluate(ATANH, LOG_TERMS, squares, series);
    for (int i = 0; i < CHAINS; i++) results[i] = exponents[i] * -M_LN2 - ratios[i] * series[i];
}

/* A product x of t uniforms has the distribution function x times the first t terms of the series
 * of exp(-log x). Its values join the sample. */
EXPORT void sample_prod_fill(stream *words, uint64_t n, int r, uint32_t t, void *sample) {
    double exponential[MAX_FACTORS] = {1}, values[GROUP_RESULTS] = {0};
    for (uint32_t j = 1; j < t; j++) exponential[j] = exponential[j - 1] / j;
    while (n) {
        word_groups groups = take_groups(words, t, n);
        reduce_uniform_groups(groups, r, multiply, 1, values);
        for (double *at = values; at < values + groups.count; at += CHAINS * REAL_LANES) {
            f64v logarithms[CHAINS], series[CHAINS];
            minus_logarithms(at, logarithms);
            evaluate(exponential, t, logarithms, series);
            for (int i = 0; i < CHAINS; i++)
                store_reals(at + i * REAL_LANES, load_reals(at + i * REAL_LANES) * series[i]);
        }
        uniform_sample_add(sample, values, groups.count);
        n -= groups.count;
    }
}
