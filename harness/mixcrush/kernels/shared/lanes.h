/* Vectors as wide as the build allows, and the operations on them that C has no operator for. */
#ifndef MIXCRUSH_LANES_H
#define MIXCRUSH_LANES_H

#include <stdbool.h>
#include <string.h>

#include "kernels/shared/basics.h"

#ifdef __AVX2__
#include <immintrin.h>
#define VECTOR_BYTES 32
#else
#define VECTOR_BYTES 16
#endif

enum { LANES = VECTOR_BYTES / 4, REAL_LANES = VECTOR_BYTES / 8 };

typedef uint8_t u8v __attribute__((vector_size(VECTOR_BYTES)));
typedef uint16_t u16v __attribute__((vector_size(VECTOR_BYTES)));
typedef int16_t i16v __attribute__((vector_size(VECTOR_BYTES)));
typedef uint32_t u32v __attribute__((vector_size(VECTOR_BYTES)));
typedef int32_t i32v __attribute__((vector_size(VECTOR_BYTES)));
typedef uint64_t u64v __attribute__((vector_size(VECTOR_BYTES)));
typedef float f32v __attribute__((vector_size(VECTOR_BYTES)));
typedef double f64v __attribute__((vector_size(VECTOR_BYTES)));

static inline u32v load_words(const uint32_t *from) {
    u32v loaded;
    memcpy(&loaded, from, sizeof loaded);
    return loaded;
}

static inline f64v load_reals(const double *from) {
    f64v loaded;
    memcpy(&loaded, from, sizeof loaded);
    return loaded;
}

static inline void store_words(uint32_t *to, u32v words) { memcpy(to, &words, sizeof words); }
static inline void store_reals(double *to, f64v reals) { memcpy(to, &reals, sizeof reals); }
static inline u32v same_words(uint32_t word) { return (u32v){0} + word; }
static inline f64v same_reals(double real) { return real - (f64v){0}; }

static inline f64v choose_reals(u64v mask, f64v where_set, f64v elsewhere) {
    return (f64v)((mask & (u64v)where_set) | (~mask & (u64v)elsewhere));
}

#ifdef __AVX2__
#include "kernels/shared/lanes_avx2.h"
#else
#include "kernels/shared/lanes_portable.h"
#endif

/* Stops the compiler from regrouping long sums of two vectors, which runs it out of registers. */
#if defined(__x86_64__)
#define KEEP_IN_ORDER(a, b) __asm__("" : "+x"(a), "+x"(b))
#elif defined(__aarch64__)
#define KEEP_IN_ORDER(a, b) __asm__("" : "+w"(a), "+w"(b))
#else
#define KEEP_IN_ORDER(a, b)
#endif

/* Unsigned comparison is signed comparison with the top bits flipped. */
static inline i32v signed_order(u32v words) { return (i32v)(words + 0x80000000u); }

static inline u32v first_lanes(size_t count) { return (u32v)(LANE_NUMBERS < (int32_t)count); }

/* Within each 16 bytes, word j of row i becomes word i of column j. */
SPECIALISED void transpose_words(const u32v rows[4], u32v columns[4]) {
    f64v a = (f64v)zip_low(rows[0], rows[1]), b = (f64v)zip_low(rows[2], rows[3]);
    f64v c = (f64v)zip_high(rows[0], rows[1]), d = (f64v)zip_high(rows[2], rows[3]);
    columns[0] = (u32v)even_reals(a, b);
    columns[1] = (u32v)odd_reals(a, b);
    columns[2] = (u32v)even_reals(c, d);
    columns[3] = (u32v)odd_reals(c, d);
}

/* Bit i is set where `test(words + i, context)` sets its first lane, for i below 64. */
SPECIALISED uint64_t mask_of_64(const uint32_t *words, i32v (*test)(const uint32_t *, const void *),
                                const void *context) {
    uint64_t mask = 0;
    for (int i = 0; i < 64; i += 4 * LANES) {
        const uint32_t *at = words + i;
        u8v bytes = narrow_to_bytes(test(at, context), test(at + LANES, context),
                                    test(at + 2 * LANES, context), test(at + 3 * LANES, context));
        mask |= (uint64_t)byte_signs(bytes) << i;
    }
    return mask;
}

/* The running sums of `terms` on top of `*carry`, whose every lane holds the sum so far. */
static inline u32v continue_sums(u32v terms, u32v *carry) {
    u32v sums = running_sums(terms), continued = sums + *carry;
    *carry += last_lane(sums);
    return continued;
}

#endif
