/* Views turn a generator's outputs, of `width` bits, into the 32-bit words that a test sees. */
#ifndef MIXCRUSH_VIEWS_H
#define MIXCRUSH_VIEWS_H

#include <stddef.h>
#include <stdint.h>

/* In the order of VIEWS in views.py. */
enum view {
    VIEW_HIGH,
    VIEW_LOW,
    VIEW_HIGH_REVERSED,
    VIEW_LOW_REVERSED,
    VIEW_INTERLEAVED,
    VIEW_DOUBLE,
};

/* Follows MIXCRUSH_SIMD, if that has changed since the module was loaded. */
void views_choose_path(void);

/* For width > 32: how many of an output's bits lie below the view's word. */
int view_shift(enum view view, int width);
/* For width <= 32, in place. */
void view_narrow(enum view view, int width, uint32_t *words, size_t count);
/* For width > 32. The interleaved view writes two words for each output. */
void view_wide(enum view view, int width, const uint64_t *outputs, size_t count, uint32_t *words);
/* The top 53 bits, as numbers in [0, 1). */
void view_uniforms(int width, const uint64_t *outputs, size_t count, double *uniforms);

#endif
