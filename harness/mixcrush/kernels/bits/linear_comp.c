/* Berlekamp-Massey without its polynomials. Each is kept as its product with the sequence, whose
 * next bit is the discrepancy: a step is then one shifted XOR, with no inner product. */
#include "kernels/bits/bit_string.h"
#include "kernels/shared/lanes.h"

/* The bits from `position` on, 64 to a limb, the first of them highest. */
typedef struct {
    uint64_t *limbs;
    size_t position;
} series;

/* It spoils the bits before the target's position, and loads up to a limb before the source's. */
static void add_series(series target, series source, size_t bits) {
    size_t lead = target.position % 64, from = source.position - lead, shift = from % 64;
    uint64_t *restrict to = target.limbs + target.position / 64;
    const uint64_t *restrict limbs = source.limbs + from / 64;
    for (size_t limb = 0; limb < (lead + bits + 63) / 64; limb++)
        to[limb] ^= limbs[limb] << shift | limbs[limb + 1] >> 1 >> (63 - shift);
}

typedef struct {
    series current, previous;
    size_t done, complexity, classes;
    int64_t *counts;
} search;

/* Where the discrepancy is 1: counts the jump if there is one, and says whether there is. */
static inline bool jumps(search *self) {
    if (2 * self->complexity > self->done) return false;
    size_t jump = self->done + 1 - 2 * self->complexity;
    self->counts[at_most(jump, self->classes) - 1]++;
    self->complexity += jump;
    return true;
}

#ifdef __PCLMUL__
enum { BATCH = 63 };

/* Of the two series, in one of their limbs: the sum of their products with a row's polynomials. */
#define COMBINED(current, previous, limb, row) \
    (_mm_clmulepi64_si128(current, row, limb) ^ _mm_clmulepi64_si128(previous, row, 0x10 | limb))

/* Takes 63 steps on the first limbs alone, and then applies their matrix of polynomials to the rest.
 * With the first bits highest, a carry-less product comes out one place late, so both series move
 * on by exactly a limb. */
static void take_batch(search *self, size_t n) {
    uint64_t *current = self->current.limbs + self->current.position / 64;
    uint64_t *previous = self->previous.limbs + self->previous.position / 64;
    uint64_t head = *current, other_head = *previous;
    __m128i row = {INT64_MIN, 0}, other_row = {0, INT64_MIN};
    for (int step = 0; step < BATCH; step++, self->done++) {
        if (head >> 63) {
            head ^= other_head, row ^= other_row;
            if (jumps(self)) other_head ^= head, other_row ^= row;
        }
        head <<= 1, other_row = _mm_srli_epi64(other_row, 1);
    }
    __m128i a = _mm_loadu_si128((__m128i *)current), b = _mm_loadu_si128((__m128i *)previous);
    __m128i first = COMBINED(a, b, 0, row), other_first = COMBINED(a, b, 0, other_row);
    for (size_t limb = 0; 64 * limb < n - self->done; limb += 2) {
        a = _mm_loadu_si128((__m128i *)(current + limb + 1));
        b = _mm_loadu_si128((__m128i *)(previous + limb + 1));
        __m128i second = COMBINED(a, b, 0, row), other_second = COMBINED(a, b, 0, other_row);
        __m128i third = COMBINED(a, b, 1, row), other_third = COMBINED(a, b, 1, other_row);
        _mm_storeu_si128((__m128i *)(current + limb),
                         _mm_unpacklo_epi64(first, second) ^ _mm_unpackhi_epi64(second, third));
        _mm_storeu_si128((__m128i *)(previous + limb),
                         _mm_unpacklo_epi64(other_first, other_second) ^
                             _mm_unpackhi_epi64(other_second, other_third));
        first = third, other_first = other_third;
    }
}
#endif

enum { LEADING_LIMBS = 1, TRAILING_LIMBS = 2 };

EXPORT size_t linear_comp_limbs(size_t n) {
    return 2 * (LEADING_LIMBS + (n + 63) / 64 + TRAILING_LIMBS);
}

/* Counts the jumps in the linear complexity of n bits, by size from 1 to `classes` or more.
 * `limbs` is `linear_comp_limbs` zeros. */
EXPORT void linear_comp_jumps(const uint8_t *string, size_t n, uint64_t *limbs, size_t classes,
                              int64_t *counts) {
    search self = {.current = {limbs, 64 * LEADING_LIMBS},
                   .previous = {limbs + linear_comp_limbs(n) / 2, 64 * LEADING_LIMBS},
                   .classes = classes,
                   .counts = counts};
    /* The previous series starts as a 1 and then the string. */
    for (uint64_t limb = 0, before = 1; limb < (n + 63) / 64; limb++) {
        uint64_t bits = self.current.limbs[LEADING_LIMBS + limb] = load_bits(string + 8 * limb);
        self.previous.limbs[LEADING_LIMBS + limb] = before << 63 | bits >> 1;
        before = bits;
    }
#ifdef __PCLMUL__
    while (n - self.done > BATCH) take_batch(&self, n);
#endif
    for (; self.done < n; self.done++, self.current.position++) {
        series current = self.current;
        if (!(current.limbs[current.position / 64] << current.position % 64 >> 63)) continue;
        if (jumps(&self)) self.current = self.previous, self.previous = current;
        add_series(self.current, self.previous, n - self.done);
    }
}
