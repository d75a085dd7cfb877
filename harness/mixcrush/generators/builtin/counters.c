/* Generators that scramble a counter. The state is the counter and its odd increment. */
#include "generators/source.h"

EXPORT size_t splitmix64_fill(void *state, void *outputs, size_t count) {
    uint64_t *stored = state, *words = outputs, counter = stored[0], increment = stored[1];
    for (size_t i = 0; i < count; i++) {
        uint64_t z = counter += increment;
        z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
        z = (z ^ z >> 27) * 0x94d049bb133111eb;
        words[i] = z ^ z >> 31;
    }
    stored[0] = counter;
    return count;
}

EXPORT size_t mulberry32_fill(void *state, void *outputs, size_t count) {
    uint64_t *stored = state;
    uint32_t *words = outputs, counter = (uint32_t)stored[0], increment = (uint32_t)stored[1];
    for (size_t i = 0; i < count; i++) {
        uint32_t z = counter += increment;
        z = (z ^ z >> 15) * (z | 1);
        z ^= z + (z ^ z >> 7) * (z | 61);
        words[i] = z ^ z >> 14;
    }
    stored[0] = counter;
    return count;
}
