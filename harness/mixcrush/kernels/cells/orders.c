/* Numbers the order of t words: word i gives a digit below i + 1, the count of the larger words
 * before it. TestU01 numbers the orders otherwise, which changes no statistic. */
#include "kernels/cells/columns.h"
#include "kernels/cells/numbering.h"

/* The digits go in three numbers of 16 bits. The last is a cell's high half, which leaves gaps in
 * the numbering: only collisions are counted among so many cells. */
enum { LOW_WORDS = 8, LOW_ORDERS = 40320, MIDDLE_WORDS = 12, MAX_WORDS = 16 };

static inline int part_of(int word) { return (word >= LOW_WORDS) + (word >= MIDDLE_WORDS); }

/* Ranks equal words as TestU01 does: it takes out the first of the largest, moves the last word to
 * its place, and goes on with one word fewer. */
static void rank_words(const uint32_t *words, int r, int t, int *ranks) {
    uint64_t values[MAX_WORDS]; /* a word, then how early it stands, then where it came from */
    for (int j = 0; j < t; j++) values[j] = (uint64_t)(words[j] << r) << 8 | (15u - j) << 4 | j;
    for (int left = t; left > 0; left--) {
        uint64_t largest = 0;
        for (int j = 0; j < left; j++) largest = values[j] > largest ? values[j] : largest;
        ranks[largest & 15] = left;
        values[15 - (largest >> 4 & 15)] = (values[left - 1] & ~UINT64_C(0xF0)) | (largest & 0xF0);
    }
}

static uint64_t number_order(const uint32_t *words, int r, int t) {
    int ranks[MAX_WORDS];
    uint64_t parts[3] = {0};
    rank_words(words, r, t, ranks);
    for (int i = 1; i < t; i++) {
        unsigned larger_before = 0;
        for (int j = 0; j < i; j++) larger_before += ranks[j] > ranks[i];
        parts[part_of(i)] = parts[part_of(i)] * (i + 1u) + larger_before;
    }
    return (parts[2] << 32) + parts[1] * LOW_ORDERS + parts[0];
}

/* The first 16 bits of the words of 2 LANES tuples. Tuples LANES apart share 32 bits. */
SPECIALISED void load_halves(const uint32_t *words, int r, int t, i16v *values) {
    const u32v shift = same_words((uint32_t)r);
#pragma GCC unroll 4
    for (int first = 0; first < t; first += 4) {
        u32v low[4], high[4];
        load_columns(words + first, t, low);
        load_columns(words + LANES * t + first, t, high);
        for (int j = 0; j < 4; j++)
            values[first + j] = (i16v)(top_halves(low[j] << shift, high[j] << shift) ^ 0x8000);
    }
}

/* The few tuples that have a tie in those bits are numbered again, one at a time. */
SPECIALISED void number_in_lanes(const uint32_t *words, size_t count, int r, int t,
                                 uint64_t *cells) {
    for (size_t done = 0; done < count; done += 2 * LANES, words += 2 * LANES * t) {
        i16v values[MAX_WORDS], ties = {0};
        u16v parts[3] = {0};
        load_halves(words, r, t, values);
#pragma GCC unroll 16
        for (int i = 1; i < t; i++) {
            u16v part = parts[part_of(i)] * (uint16_t)(i + 1);
#pragma GCC unroll 16
            for (int j = 0; j < i; j++) {
                part -= (u16v)(values[j] > values[i]);
                ties |= values[j] == values[i];
                KEEP_IN_ORDER(part, ties);
            }
            parts[part_of(i)] = part;
        }
        for (int half = 0; half < 2; half++) {
            u32v wide[3];
            for (int k = 0; k < 3; k++) wide[k] = (u32v)parts[k] >> 16 * half & 0xFFFF;
            store_wide(cells + done + half * LANES, wide[2], wide[1] * LOW_ORDERS + wide[0]);
        }
        if (__builtin_expect(!any_set((u32v)ties), 1)) continue;
        uint64_t tied[2 * LANES];
        store_wide(tied, (u32v){0}, (u32v)ties & 0xFFFF);
        store_wide(tied + LANES, (u32v){0}, (u32v)ties >> 16);
        for (int tuple = 0; tuple < 2 * LANES; tuple++)
            if (tied[tuple]) cells[done + tuple] = number_order(words + tuple * t, r, t);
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
