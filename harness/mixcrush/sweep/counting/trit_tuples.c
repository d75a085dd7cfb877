#include "sweep/words.h"

enum { BYTE_DIGITS = 5 };

/* The number that up to five trits make, from each place on. */
static void read_numbers(const uint8_t *restrict trits, size_t count, size_t digits,
                         uint8_t *restrict numbers) {
    if (digits == BYTE_DIGITS) {
        for (size_t i = 0; i < count; i++) {
            uint8_t number = 0;
            for (int digit = 0; digit < BYTE_DIGITS; digit++) number = 3 * number + trits[i + digit];
            numbers[i] = number;
        }
        return;
    }
    memset(numbers, 0, count);
    for (size_t digit = 0; digit < digits; digit++)
        for (size_t i = 0; i < count; i++) numbers[i] = 3 * numbers[i] + trits[i + digit];
}

/* Counts each tuple of `length` successive trits, up to 10. The first is its highest digit. */
EXPORT void sweep_count_tuples(const uint8_t *trits, size_t count, size_t length, uint32_t *counts) {
    enum { STRETCH = 4096 };
    uint8_t high[STRETCH], low[STRETCH];
    uint16_t cells[STRETCH];
    size_t low_digits = at_most(length, BYTE_DIGITS), high_digits = length - low_digits;
    for (size_t done = 0; done + length <= count; done += STRETCH) {
        size_t size = at_most(STRETCH, count - length + 1 - done);
        read_numbers(trits + done, size, high_digits, high);
        read_numbers(trits + done + high_digits, size, low_digits, low);
        for (size_t i = 0; i < size; i++) cells[i] = 243 * high[i] + low[i];
#pragma GCC unroll 4
        for (size_t i = 0; i < size; i++) counts[cells[i]]++;
    }
}
