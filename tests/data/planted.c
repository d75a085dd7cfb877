/* A `lib:` source with one planted defect: cc -O2 -shared -fPIC -DOUTPUT='z | 1' planted.c -o x.so
 * With no macro it is a good 64-bit generator. tests/sweep/test_check.py has the cases. */
#include <stdint.h>
#include <stdlib.h>

#ifndef WIDTH
#define WIDTH 64
#endif
#ifndef START
#define START mix(seed)
#endif
#ifndef INDEX
#define INDEX i
#endif
#ifndef OUTPUT
#define OUTPUT z >> (64 - WIDTH)
#endif
#define STRIDE 0x9e3779b97f4a7c15ULL

typedef struct { uint64_t seed, start, i, children; } state;

static inline uint64_t mix(uint64_t z) {
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9ULL;
    z = (z ^ z >> 27) * 0x94d049bb133111ebULL;
    return z ^ z >> 31;
}

int mixcrush_width(void) { return WIDTH; }

void *mixcrush_create(uint64_t seed) {
    state *self = malloc(sizeof *self);
    if (self) *self = (state){seed, (START), 0, 0};
    return self;
}

#ifdef SPAWNS
void *mixcrush_spawn(void *opaque) {
    state *parent = opaque;
    return mixcrush_create(mix(~parent->start) + ++parent->children);
}
#endif

size_t mixcrush_fill(void *opaque, uint64_t *outputs, size_t count) {
    state *self = opaque;
    uint64_t seed = self->seed, start = self->start, i = self->i;
    (void)seed;
    for (size_t k = 0; k < count; k++, i++) {
        uint64_t z = mix(start + STRIDE * (INDEX));
        outputs[k] = (OUTPUT);
    }
    self->i = i;
    return count;
}
