/* take_digit on a vector of words, for d up to 2^16. */
#ifndef MIXCRUSH_UNIFORMS_DIGITS_H
#define MIXCRUSH_UNIFORMS_DIGITS_H

#include "kernels/shared/lanes.h"

static inline bool is_power_of_two(uint32_t d) { return !(d & (d - 1)); }

SPECIALISED u32v take_digits(u32v words, int r, uint32_t d, bool power_of_two) {
    u32v stripped = words << same_words((uint32_t)r);
    if (power_of_two) return stripped >> (32 - __builtin_ctz(d));
    return ((stripped >> 16) * d + ((stripped & 0xFFFF) * d >> 16)) >> 16;
}

#endif
