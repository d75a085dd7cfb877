/* The operations of lanes.h on 16-byte vectors, in plain C. They define what the others do. */

#define LANE_NUMBERS ((i32v){0, 1, 2, 3})

static inline bool any_set(u32v words) { return ((u64v)words)[0] | ((u64v)words)[1]; }
static inline u32v last_lane(u32v words) { return same_words(words[3]); }

/* 1 << position, or 0 from 32 on. */
static inline u32v bit_at(u32v position) {
    return ((u32v)(position < 32) & 1) << (position & 31);
}

/* These shuffles work within each 16 bytes of a vector. */
static inline u32v even_words(u32v a, u32v b) { return (u32v){a[0], a[2], b[0], b[2]}; }
static inline u32v odd_words(u32v a, u32v b) { return (u32v){a[1], a[3], b[1], b[3]}; }
static inline u32v zip_low(u32v a, u32v b) { return (u32v){a[0], b[0], a[1], b[1]}; }
static inline u32v zip_high(u32v a, u32v b) { return (u32v){a[2], b[2], a[3], b[3]}; }
static inline f64v even_reals(f64v a, f64v b) { return (f64v){a[0], b[0]}; }
static inline f64v odd_reals(f64v a, f64v b) { return (f64v){a[1], b[1]}; }

/* The last 16 bytes, moved to the front. */
static inline u32v upper_part(u32v words) { return words; }

/* Any number where no bit is set. */
static inline uint32_t trailing_zeros(uint64_t bits) {
    return (uint32_t)__builtin_ctzll(bits | UINT64_C(1) << 63);
}

static inline u32v broadcast_word(const uint32_t *word) { return same_words(*word); }

/* Each 16 bytes come from another of starts[0], starts[2] and so on, `at` words in. */
static inline u32v load_parts(const uint32_t *const *starts, size_t at) {
    return load_words(starts[0] + at);
}

/* Each lane's four values go to its column, `at` values in. The first lane is written first. */
static inline void store_real_columns(const f64v rows[4], double *const columns[REAL_LANES],
                                      size_t at) {
    store_reals(columns[0] + at, even_reals(rows[0], rows[1]));
    store_reals(columns[0] + at + 2, even_reals(rows[2], rows[3]));
    store_reals(columns[1] + at, odd_reals(rows[0], rows[1]));
    store_reals(columns[1] + at + 2, odd_reals(rows[2], rows[3]));
}

/* In each 32 bits, the top half of a's and then that of b's. */
static inline u16v top_halves(u32v a, u32v b) { return (u16v)(a >> 16 | (b & 0xFFFF0000)); }

/* Every lane must fit a signed byte. */
static inline u8v narrow_to_bytes(i32v a, i32v b, i32v c, i32v d) {
    union {
        i32v vectors[4];
        int32_t lanes[VECTOR_BYTES];
    } wide = {{a, b, c, d}};
    u8v bytes;
    for (int i = 0; i < VECTOR_BYTES; i++) bytes[i] = (uint8_t)wide.lanes[i];
    return bytes;
}

/* The bytes of a and then of b, each below 16, two to a byte with the first on top. */
static inline u8v join_nibbles(u8v a, u8v b) {
    union {
        u16v vectors[2];
        uint16_t pairs[VECTOR_BYTES];
    } wide = {{(u16v)a, (u16v)b}};
    u8v bytes;
    for (int i = 0; i < VECTOR_BYTES; i++)
        bytes[i] = (uint8_t)(wide.pairs[i] << 4 | wide.pairs[i] >> 8);
    return bytes;
}

static inline u8v reverse_each_8_bytes(u8v bytes) {
    return (u8v)(u64v){__builtin_bswap64(((u64v)bytes)[0]), __builtin_bswap64(((u64v)bytes)[1])};
}

#if defined(__aarch64__)
#include "kernels/shared/lanes_neon.h"
#else
static inline u32v larger(u32v a, u32v b) { return a ^ ((a ^ b) & (u32v)(a < b)); }
static inline u32v smaller(u32v a, u32v b) { return b ^ ((a ^ b) & (u32v)(a < b)); }

/* For numbers that are not NaN. */
static inline f64v smaller_reals(f64v a, f64v b) { return choose_reals((u64v)(a < b), a, b); }
static inline f64v larger_reals(f64v a, f64v b) { return choose_reals((u64v)(a < b), b, a); }

/* a b + c, which other paths round only once. */
static inline f64v multiply_add(f64v a, f64v b, f64v c) { return a * b + c; }

static inline u64v multiply_low_halves(u64v a, u64v b) {
    return (u64v){(uint64_t)(uint32_t)a[0] * (uint32_t)b[0],
                  (uint64_t)(uint32_t)a[1] * (uint32_t)b[1]};
}

static inline u32v running_sums(u32v terms) {
    terms += (u32v){0, terms[0], terms[1], terms[2]};
    return terms + (u32v){0, 0, terms[0], terms[1]};
}

static inline size_t count_negative(i32v a, i32v b) {
    return running_sums(((u32v)a >> 31) + ((u32v)b >> 31))[3];
}

/* Bit i is the top bit of byte i. The product gathers eight of them in its top byte. */
static inline uint32_t byte_signs(u8v bytes) {
    u64v signs = (u64v)bytes & 0x8080808080808080u;
    const uint64_t gather = 0x0002040810204081u;
    return (uint32_t)(signs[0] * gather >> 56 | signs[1] * gather >> 56 << 8);
}

/* In each byte, the ones that the mask leaves it. */
static inline u8v ones_in_bytes(u32v words, u32v mask) {
    words &= mask;
    words -= words >> 1 & 0x55555555;
    words = (words & 0x33333333) + (words >> 2 & 0x33333333);
    return (u8v)((words + (words >> 4)) & 0x0F0F0F0F);
}

/* In each word, the sum of its four bytes. */
static inline u32v add_word_bytes(u8v bytes) {
    u32v halves = (u32v)(((u16v)bytes & 0xFF) + ((u16v)bytes >> 8));
    return (halves & 0xFFFF) + (halves >> 16);
}
#endif
