/* Numbers the order of t words. The first of the largest is found, its place is a digit, and the
 * last word moves there; then the same is done with one word fewer. */
#include "kernels/cells/columns.h"
#include "kernels/cells/numbering.h"

enum { PLACE_BITS = 4, PLACE_MASK = (1 << PLACE_BITS) - 1, MAX_WORDS = 16 };
/* 12! is the last factorial that fits a lane. The digits before those go in a cell's high half,
 * which leaves gaps in the numbering: only collisions are counted among so many cells. */
enum { LOW_WORDS = 12 };

static uint64_t number_order(const uint32_t *words, int r, int t) {
    uint32_t values[MAX_WORDS];
    for (int j = 0; j < t; j++) values[j] = words[j] << r;
    uint32_t high = 0, low = 0;
    for (int left = t; left > 1; left--) {
        int place = 0;
        for (int j = 1; j < left; j++) place = values[j] > values[place] ? j : place;
        if (left > LOW_WORDS) high = high * (uint32_t)left + (uint32_t)place;
        else low = low * (uint32_t)left + (uint32_t)place;
        values[place] = values[left - 1];
    }
    return (uint64_t)high << 32 | low;
}

/* A value carries its place in its low bits, so one maximum finds both. Where those bits were in
 * use and might have decided, the tuples are done again one at a time. */
SPECIALISED void number_in_lanes(const uint32_t *words, size_t count, int r, int t,
                                 uint64_t *cells) {
    const uint32_t value_mask = ~(uint32_t)PLACE_MASK;
    for (size_t i = 0; i < count; i += LANES, words += LANES * t) {
        lanes values[MAX_WORDS], high = {0}, low = {0}, previous = {0}, near_ties = {0};
#pragma GCC unroll 4
        for (int first = 0; first < t; first += 4) load_columns(words + first, t, values + first);
#pragma GCC unroll 16
        for (int j = 0; j < t; j++) values[j] = (values[j] << r | PLACE_MASK) ^ (uint32_t)j;
#pragma GCC unroll 16
        for (int left = t; left > 0; left--) {
            lanes largest = values[left - 1], other = values[0];
#pragma GCC unroll 16
            for (int j = 1; j < left - 1; j++) {
                if (j % 2) largest = larger_lanes(largest, values[j]);
                else other = larger_lanes(other, values[j]);
            }
            largest = larger_lanes(largest, other);
            if (left < t) near_ties |= (lanes)((largest & value_mask) == previous);
            previous = largest & value_mask;
            lanes place = ~largest & PLACE_MASK, moved = (values[left - 1] | PLACE_MASK) ^ place;
            if (left > LOW_WORDS) high = high * (uint32_t)left + place;
            else if (left > 1) low = low * (uint32_t)left + place;
#pragma GCC unroll 16
            for (int j = 0; j < left - 1; j++)
                values[j] = choose_lanes((lanes)(values[j] == largest), moved, values[j]);
        }
        store_wide(cells + i, high, low);
        if (r < PLACE_BITS && any_lane(near_ties))
            for (int lane = 0; lane < LANES; lane++)
                cells[i + lane] = number_order(words + lane * t, r, t);
    }
}

/* The batteries' lengths are compiled unrolled. */
void number_orders(const uint32_t *words, size_t count, int r, int t, uint64_t *cells) {
#define LENGTH(T) \
    if (t == T) return number_in_lanes(words, count, r, T, cells)
    LENGTH(3);
    LENGTH(5);
    LENGTH(7);
    LENGTH(10);
    LENGTH(13);
    LENGTH(14);
    for (size_t i = 0; i < count; i++) cells[i] = number_order(words + i * (size_t)t, r, t);
}
