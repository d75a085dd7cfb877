/* L'Ecuyer's MRG32k3a. The state is the last three terms of each of its two recurrences. */
#include "generators/source.h"

static const uint64_t M1 = 4294967087, M2 = 4294944443;

EXPORT size_t mrg32k3a_fill(void *state, void *outputs, size_t count) {
    uint64_t *s = state, x0 = s[0], x1 = s[1], x2 = s[2], y0 = s[3], y1 = s[4], y2 = s[5];
    uint32_t *words = outputs;
    for (size_t i = 0; i < count; i++) {
        uint64_t x = (1403580 * x1 + 810728 * (M1 - x0)) % M1;
        uint64_t y = (527612 * y2 + 1370589 * (M2 - y0)) % M2;
        x0 = x1, x1 = x2, x2 = x;
        y0 = y1, y1 = y2, y2 = y;
        /* The uniform is z / (M1 + 1). It is scaled to a word in doubles, as TestU01 scales it. */
        int64_t z = (int64_t)(x - y + (M1 & -(uint64_t)(x <= y)));
        words[i] = (uint32_t)((double)z * (0x1p32 / (double)(M1 + 1)));
    }
    s[0] = x0, s[1] = x1, s[2] = x2, s[3] = y0, s[4] = y1, s[5] = y2;
    return count;
}
