/* Sorts a few thousand keys in the cache, in linear time where they are evenly spread. */
#ifndef MIXCRUSH_UNIFORMS_SORT_KEYS_H
#define MIXCRUSH_UNIFORMS_SORT_KEYS_H

#include <stddef.h>
#include <stdint.h>

/* The words of scratch space that sorting up to `count` keys takes. */
size_t even_keys_scratch(size_t count);

/* Returns the sorted keys, which stand in `scratch`. */
const uint32_t *sort_even_keys(const uint32_t *keys, size_t count, uint32_t *scratch);

#endif
