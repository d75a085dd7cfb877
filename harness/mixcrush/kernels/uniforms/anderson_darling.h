/* A sample of millions of uniforms, kept so that it is cheap to go through in order.
 *
 * A uniform's top bits choose a bucket, which keeps its next 32 bits as a key. That is precise
 * enough except near 0 and 1, so the uniforms of the two end buckets are set aside whole; so are
 * those that a bad generator sends to a full bucket. */
#ifndef MIXCRUSH_UNIFORMS_ANDERSON_DARLING_H
#define MIXCRUSH_UNIFORMS_ANDERSON_DARLING_H

#include <stddef.h>

typedef struct uniform_sample uniform_sample;

/* The uniforms are in [0, 1], or above it by a rounding error. */
void uniform_sample_add(uniform_sample *sample, const double *uniforms, size_t count);

#endif
