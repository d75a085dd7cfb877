/* The operations of lanes_portable.h for which a compiler does not find NEON's instructions. */
#include <arm_neon.h>

static inline u32v larger(u32v a, u32v b) { return (u32v)vmaxq_u32((uint32x4_t)a, (uint32x4_t)b); }
static inline u32v smaller(u32v a, u32v b) { return (u32v)vminq_u32((uint32x4_t)a, (uint32x4_t)b); }

static inline f64v smaller_reals(f64v a, f64v b) {
    return (f64v)vminq_f64((float64x2_t)a, (float64x2_t)b);
}

static inline f64v larger_reals(f64v a, f64v b) {
    return (f64v)vmaxq_f64((float64x2_t)a, (float64x2_t)b);
}

static inline f64v multiply_add(f64v a, f64v b, f64v c) {
    return (f64v)vfmaq_f64((float64x2_t)c, (float64x2_t)a, (float64x2_t)b);
}

static inline u64v multiply_low_halves(u64v a, u64v b) {
    return (u64v)vmull_u32(vmovn_u64((uint64x2_t)a), vmovn_u64((uint64x2_t)b));
}

static inline u32v running_sums(u32v terms) {
    terms += (u32v)vextq_u32(vdupq_n_u32(0), (uint32x4_t)terms, 3);
    return terms + (u32v)vextq_u32(vdupq_n_u32(0), (uint32x4_t)terms, 2);
}

static inline size_t count_negative(i32v a, i32v b) {
    return vaddvq_u32((uint32x4_t)(((u32v)a >> 31) + ((u32v)b >> 31)));
}

static inline uint32_t byte_signs(u8v bytes) {
    const u8v places = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
    uint8x16_t bits = vcltzq_s8((int8x16_t)bytes) & (uint8x16_t)places;
    return vaddvq_u16((uint16x8_t)vzip1q_u8(bits, vextq_u8(bits, bits, 8)));
}

static inline u8v ones_in_bytes(u32v words, u32v mask) {
    return (u8v)vcntq_u8((uint8x16_t)(words & mask));
}

static inline u32v add_word_bytes(u8v bytes) {
    return (u32v)vpaddlq_u16(vpaddlq_u8((uint8x16_t)bytes));
}
