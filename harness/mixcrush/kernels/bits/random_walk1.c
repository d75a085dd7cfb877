/* Many walks advance together, one to a vector lane. A leg of 56 steps is short enough to be
 * followed in 8-bit lanes, relative to where it starts. */
#include "kernels/bits/bit_string.h"

enum { WALKS = 64, LEG_STEPS = WINDOW_BITS, OUT_OF_REACH = LEG_STEPS + 1 };

typedef struct {
    int16_t position[WALKS], highest[WALKS], positive[WALKS], returns[WALKS], crossings[WALKS];
} walks;

typedef struct {
    int8_t position[WALKS], highest[WALKS], positive[WALKS], returns[WALKS], crossings[WALKS];
    int8_t origin[WALKS];
    int8_t side[WALKS]; /* -1 if the walk was above the origin after its last odd step, else 0 */
} legs;

static inline int8_t step_by(uint8_t bits) { return (int8_t)bits < 0 ? 1 : -1; }

/* Only an odd step can change sides, and only an even one can return to the origin. */
__attribute__((always_inline)) static inline void
advance(legs *restrict leg, const uint8_t *restrict bytes, int pairs) {
    for (int walk = 0; walk < WALKS; walk++) {
        uint8_t bits = bytes[walk];
        int8_t position = leg->position[walk], highest = leg->highest[walk];
#pragma GCC unroll 4
        for (int pair = 0; pair < pairs; pair++) {
            position += step_by(bits);
            bits += bits;
            highest = position > highest ? position : highest;
            int8_t side = position > leg->origin[walk] ? -1 : 0;
            leg->positive[walk] -= side;
            leg->crossings[walk] -= side ^ leg->side[walk];
            leg->side[walk] = side;

            position += step_by(bits);
            bits += bits;
            highest = position > highest ? position : highest;
            leg->returns[walk] -= position == leg->origin[walk] ? -1 : 0;
        }
        leg->position[walk] = position;
        leg->highest[walk] = highest;
    }
}

static void start_leg(legs *restrict leg, const walks *restrict all) {
    for (int walk = 0; walk < WALKS; walk++) {
        int16_t origin = -all->position[walk];
        origin = origin > OUT_OF_REACH ? OUT_OF_REACH : origin;
        leg->origin[walk] = origin < -OUT_OF_REACH ? -OUT_OF_REACH : origin;
        leg->position[walk] = leg->highest[walk] = 0;
        leg->positive[walk] = leg->returns[walk] = leg->crossings[walk] = 0;
    }
}

static void finish_leg(const legs *restrict leg, walks *restrict all) {
    for (int walk = 0; walk < WALKS; walk++) {
        int16_t highest = all->position[walk] + leg->highest[walk];
        all->highest[walk] = highest > all->highest[walk] ? highest : all->highest[walk];
        all->position[walk] += leg->position[walk];
        all->positive[walk] += leg->positive[walk];
        all->returns[walk] += leg->returns[walk];
        all->crossings[walk] += leg->crossings[walk];
    }
}

/* Row b gets each walk's b-th byte from `start` on. */
static void gather_leg(const uint8_t *string, size_t stride, size_t start,
                       uint8_t rows[restrict 8][WALKS]) {
    uint8_t columns[WALKS][8];
    for (int walk = 0; walk < WALKS; walk++) {
        uint64_t bytes = big_endian(window_at(string, walk * stride + start));
        memcpy(columns[walk], &bytes, sizeof bytes);
    }
    for (int walk = 0; walk < WALKS; walk++)
        for (int byte = 0; byte < 8; byte++) rows[byte][walk] = columns[walk][byte];
}

static void follow(const uint8_t *string, size_t stride, size_t L, walks *all) {
    _Alignas(32) legs leg;
    _Alignas(32) uint8_t rows[8][WALKS];
    memset(all, 0, sizeof *all);
    for (size_t start = 0; start < L; start += LEG_STEPS) {
        size_t steps = at_most(L - start, LEG_STEPS);
        gather_leg(string, stride, start, rows);
        start_leg(&leg, all);
        if (!start) /* the first step crosses nothing */
            for (int walk = 0; walk < WALKS; walk++) leg.side[walk] = -(rows[0][walk] >> 7);
        for (size_t byte = 0; byte < steps / 8; byte++) advance(&leg, rows[byte], 4);
        for (size_t left = steps % 8; left; left -= 2) {
            advance(&leg, rows[steps / 8], 1);
            for (int walk = 0; walk < WALKS; walk++) rows[steps / 8][walk] <<= 2;
        }
        finish_leg(&leg, all);
    }
}

EXPORT size_t random_walk1_fields(size_t L, int s) { return WALKS * fields_for(L, s); }

/* Adds n walks of L < 2^15 steps to five rows of L + 1 counts: H, M, J, R and C. `string` has
 * room for `random_walk1_fields`. */
EXPORT void random_walk1_count(stream *words, size_t n, int r, int s, size_t L, uint8_t *string,
                               int64_t *counts) {
    field_reader reader = field_reader_of(words, r, s);
    size_t fields = fields_for(L, s), row = L + 1;
    _Alignas(32) walks all;
    for (size_t count; n; n -= count) {
        count = at_most(n, WALKS);
        read_bit_string(&reader, count * fields, string);
        follow(string, fields * s, L, &all);
        for (size_t walk = 0; walk < count; walk++) {
            counts[(L + all.position[walk]) / 2]++;
            counts[row + all.highest[walk]]++;
            counts[2 * row + 2 * all.positive[walk]]++;
            counts[3 * row + all.returns[walk]]++;
            counts[4 * row + all.crossings[walk]]++;
        }
    }
}
