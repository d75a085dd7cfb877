/* MIXMAX behind NumPy's bitgen_t. An output has 61 bits, so 64 take the top halves of two. */
#include <mixmax.h>

#include "generators/source.h"

/* As in numpy/random/bitgen.h, which is part of NumPy's stable C interface. */
typedef struct {
    void *state;
    uint64_t (*next_uint64)(void *state);
    uint32_t (*next_uint32)(void *state);
    double (*next_double)(void *state);
    uint64_t (*next_raw)(void *state);
} bitgen_t;

static uint64_t next_raw(void *state) { return mixmax_next(state); }

static uint32_t next_uint32(void *state) { return (uint32_t)(mixmax_next(state) >> (61 - 32)); }

static uint64_t next_uint64(void *state) {
    uint64_t high = next_uint32(state);
    return high << 32 | next_uint32(state);
}

static double next_double(void *state) {
    return (double)(int64_t)(mixmax_next(state) >> (61 - 53)) * 0x1p-53;
}

EXPORT void mixmax_source_serve_numpy(const source *outputs, void *bitgen) {
    *(bitgen_t *)bitgen =
        (bitgen_t){outputs->state, next_uint64, next_uint32, next_double, next_raw};
}
