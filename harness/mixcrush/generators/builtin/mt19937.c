/* Matsumoto and Nishimura's MT19937. One pass twists and tempers a block for the caller. */
#include <stdlib.h>
#include <string.h>

#include "generators/simd.h"
#include "generators/source.h"

enum {
    WORDS = 624,
    MIDDLE = 397,
    /* The first new words are repeated after the state, so that no vector has to wrap around. */
    MIRRORED = 16,
    FIRST_WRAPPED = 240, /* WORDS - MIDDLE, rounded up to whole vectors */
};

typedef void block_function(uint32_t *restrict key, uint32_t *restrict outputs);

typedef struct {
    source outputs;
    block_function *next_block;
    size_t used; /* of `tempered` */
    _Alignas(64) uint32_t key[WORDS + MIRRORED];
    _Alignas(64) uint32_t tempered[WORDS];
} mt19937;

ALWAYS_INLINE uint32_t twist(uint32_t oldest, uint32_t next, uint32_t middle) {
    uint32_t joined = (oldest & 0x80000000u) | (next & 0x7fffffffu);
    return middle ^ joined >> 1 ^ (-(next & 1) & 0x9908b0dfu);
}

ALWAYS_INLINE uint32_t temper(uint32_t word) {
    word ^= word >> 11;
    word ^= word << 7 & 0x9d2c5680u;
    word ^= word << 15 & 0xefc60000u;
    return word ^ word >> 18;
}

ALWAYS_INLINE void renew(uint32_t *restrict key, uint32_t *restrict outputs, int from, int to,
                         int middle) {
    for (int i = from; i < to; i++) {
        key[i] = twist(key[i], key[i + 1], key[i + middle]);
        outputs[i] = temper(key[i]);
    }
}

ALWAYS_INLINE void next_block(uint32_t *restrict key, uint32_t *restrict outputs) {
    renew(key, outputs, 0, MIRRORED, MIDDLE);
    memcpy(key + WORDS, key, MIRRORED * sizeof *key);
    renew(key, outputs, MIRRORED, FIRST_WRAPPED, MIDDLE);
    renew(key, outputs, FIRST_WRAPPED, WORDS, MIDDLE - WORDS);
}

static void next_block_portable(uint32_t *restrict key, uint32_t *restrict outputs) {
    next_block(key, outputs);
}

#if defined(__x86_64__)
#include <immintrin.h>

typedef uint32_t eight_words __attribute__((vector_size(32), aligned(1), may_alias));

/* Two bits decide what the twist adds: the oldest word's top bit and the next word's lowest. A load
 * across the two words has them side by side, to choose among the four cases. */
TARGET("avx2") ALWAYS_INLINE eight_words twist_eight(uint32_t *key, int middle) {
    const uint32_t top = 1u << 30, odd = 0x9908b0dfu;
    const eight_words cases = {0, top, odd, top ^ odd, 0, top, odd, top ^ odd};
    eight_words choice = *(eight_words *)((char *)key + 3) >> 7;
    eight_words added = (eight_words)_mm256_permutevar_ps((__m256)cases, (__m256i)choice);
    eight_words next = *(eight_words *)(key + 1) & 0x7fffffffu;
    return *(eight_words *)key = *(eight_words *)(key + middle) ^ next >> 1 ^ added;
}

/* Keeps the compiler from putting a vector's steps back together. */
TARGET("avx2") ALWAYS_INLINE eight_words in_order(eight_words words) {
    __asm__ volatile("" : "+x"(words));
    return words;
}

/* Each step of the tempering runs a vector behind the one before, so that none has to wait. */
TARGET("avx2") static void next_block_avx2(uint32_t *restrict key, uint32_t *restrict outputs) {
    enum { VECTORS = WORDS / 8, LAG = 5 };
    eight_words flowing[LAG] = {0};
#pragma GCC unroll 83
    for (int i = 0; i < VECTORS + LAG; i++) {
        if (i >= LAG) ((eight_words *)outputs)[i - LAG] = flowing[4] ^ flowing[4] >> 18;
        flowing[4] = in_order(flowing[3] ^ (flowing[3] << 15 & 0xefc60000u));
        flowing[3] = in_order(flowing[2] ^ (flowing[2] << 7 & 0x9d2c5680u));
        flowing[2] = in_order(flowing[1] ^ flowing[1] >> 11);
        flowing[1] = flowing[0];
        if (i >= VECTORS) continue;
        int middle = 8 * i < FIRST_WRAPPED ? MIDDLE : MIDDLE - WORDS;
        flowing[0] = in_order(twist_eight(key + 8 * i, middle));
        if (8 * i < MIRRORED) ((eight_words *)(key + WORDS))[i] = flowing[0];
    }
}

TARGET("avx512f") static void next_block_avx512(uint32_t *restrict key, uint32_t *restrict words) {
    next_block(key, words);
}

static block_function *const next_block_on[] = {next_block_portable, next_block_avx2,
                                                next_block_avx512};
#else
static block_function *const next_block_on[] = {next_block_portable};
#endif

static size_t take_tempered(mt19937 *self, uint32_t *words, size_t count) {
    if (count > WORDS - self->used) count = WORDS - self->used;
    memcpy(words, self->tempered + self->used, count * sizeof *words);
    self->used += count;
    return count;
}

static size_t fill(void *state, void *outputs, size_t count) {
    mt19937 *self = state;
    uint32_t *words = outputs;
    size_t done = take_tempered(self, words, count);
    for (; count - done >= WORDS; done += WORDS) self->next_block(self->key, words + done);
    if (done < count) {
        self->next_block(self->key, self->tempered);
        self->used = 0;
        take_tempered(self, words + done, count - done);
    }
    return count;
}

EXPORT source *mt19937_create(int path) {
    mt19937 *self = aligned_alloc(_Alignof(mt19937), sizeof *self);
    if (!self) return NULL;
    *self = (mt19937){.outputs = {.state = self, .fill = fill, .width = 32},
                      .next_block = next_block_on[path], .used = WORDS};
    return (source *)self;
}

/* `used` of the key's 624 words have been given out. */
EXPORT void mt19937_restore(source *outputs, const uint32_t *key, size_t used) {
    mt19937 *self = outputs->state;
    memcpy(self->key, key, WORDS * sizeof *key);
    for (int i = 0; i < WORDS; i++) self->tempered[i] = temper(key[i]);
    self->used = used;
}

EXPORT size_t mt19937_save(const source *outputs, uint32_t *key) {
    const mt19937 *self = outputs->state;
    memcpy(key, self->key, WORDS * sizeof *key);
    return self->used;
}
