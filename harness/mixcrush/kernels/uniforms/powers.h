/* Integer powers of many numbers at once. */
#ifndef MIXCRUSH_UNIFORMS_POWERS_H
#define MIXCRUSH_UNIFORMS_POWERS_H

#include "kernels/shared/lanes.h"

/* Several vectors at a time hide the latency of a chain of products. */
enum { CHAINS = 4, CHAIN_REALS = CHAINS * REAL_LANES };

/* In place, by squaring, for a positive exponent. The count is rounded up to CHAIN_REALS. */
static inline void raise_to_power(double *numbers, size_t count, uint32_t exponent) {
    for (double *bases = numbers; bases < numbers + count; bases += CHAIN_REALS) {
        f64v powers[CHAINS];
        for (int i = 0; i < CHAINS; i++) powers[i] = load_reals(bases + i * REAL_LANES);
        for (uint32_t bit = 0x40000000u >> __builtin_clz(exponent); bit; bit >>= 1) {
            for (int i = 0; i < CHAINS; i++) powers[i] *= powers[i];
            if (exponent & bit)
                for (int i = 0; i < CHAINS; i++) powers[i] *= load_reals(bases + i * REAL_LANES);
        }
        for (int i = 0; i < CHAINS; i++) store_reals(bases + i * REAL_LANES, powers[i]);
    }
}

#endif
