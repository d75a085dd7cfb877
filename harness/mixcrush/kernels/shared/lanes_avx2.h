/* The operations of lanes.h on 32-byte vectors. lanes_portable.h says what each one does. */

#define LANE_NUMBERS ((i32v){0, 1, 2, 3, 4, 5, 6, 7})

static inline u32v larger(u32v a, u32v b) {
    return (u32v)_mm256_max_epu32((__m256i)a, (__m256i)b);
}

static inline u32v smaller(u32v a, u32v b) {
    return (u32v)_mm256_min_epu32((__m256i)a, (__m256i)b);
}

static inline bool any_set(u32v words) {
    return !_mm256_testz_si256((__m256i)words, (__m256i)words);
}

static inline u32v last_lane(u32v words) {
    __m256i lasts = _mm256_shuffle_epi32((__m256i)words, 0xFF);
    return (u32v)_mm256_permute2x128_si256(lasts, lasts, 0x11);
}

static inline u32v bit_at(u32v position) {
    return (u32v)_mm256_sllv_epi32(_mm256_set1_epi32(1), (__m256i)position);
}

static inline u32v running_sums(u32v terms) {
    terms += (u32v)_mm256_slli_si256((__m256i)terms, 4);
    terms += (u32v)_mm256_slli_si256((__m256i)terms, 8);
    __m256i totals = _mm256_shuffle_epi32((__m256i)terms, 0xFF);
    return terms + (u32v)_mm256_permute2x128_si256(totals, totals, 0x08);
}

static inline u8v narrow_to_bytes(i32v a, i32v b, i32v c, i32v d) {
    __m256i bytes = _mm256_packs_epi16(_mm256_packs_epi32((__m256i)a, (__m256i)b),
                                       _mm256_packs_epi32((__m256i)c, (__m256i)d));
    return (u8v)_mm256_permutevar8x32_epi32(bytes, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7));
}

static inline uint32_t byte_signs(u8v bytes) {
    return (uint32_t)_mm256_movemask_epi8((__m256i)bytes);
}

static inline size_t count_negative(i32v a, i32v b) {
    return (size_t)_mm_popcnt_u64((unsigned)_mm256_movemask_ps((__m256)a)) +
           (size_t)_mm_popcnt_u64((unsigned)_mm256_movemask_ps((__m256)b));
}

static inline u32v even_words(u32v a, u32v b) {
    return (u32v)_mm256_shuffle_ps((__m256)a, (__m256)b, 0x88);
}

static inline u32v odd_words(u32v a, u32v b) {
    return (u32v)_mm256_shuffle_ps((__m256)a, (__m256)b, 0xDD);
}

static inline u32v zip_low(u32v a, u32v b) {
    return (u32v)_mm256_unpacklo_epi32((__m256i)a, (__m256i)b);
}

static inline u32v zip_high(u32v a, u32v b) {
    return (u32v)_mm256_unpackhi_epi32((__m256i)a, (__m256i)b);
}

static inline f64v even_reals(f64v a, f64v b) { return _mm256_unpacklo_pd(a, b); }
static inline f64v odd_reals(f64v a, f64v b) { return _mm256_unpackhi_pd(a, b); }

static inline u32v upper_part(u32v words) {
    return (u32v)_mm256_castsi128_si256(_mm256_extracti128_si256((__m256i)words, 1));
}

static inline uint32_t trailing_zeros(uint64_t bits) { return (uint32_t)_tzcnt_u64(bits); }

static inline u64v multiply_low_halves(u64v a, u64v b) {
    return (u64v)_mm256_mul_epu32((__m256i)a, (__m256i)b);
}

static inline u32v broadcast_word(const uint32_t *word) {
    return (u32v)_mm256_broadcast_ss((const float *)word);
}

static inline u32v load_parts(const uint32_t *const *starts, size_t at) {
    return (u32v)_mm256_loadu2_m128i((const __m128i_u *)(starts[2] + at),
                                     (const __m128i_u *)(starts[0] + at));
}

static inline f64v multiply_add(f64v a, f64v b, f64v c) { return _mm256_fmadd_pd(a, b, c); }

static inline f64v smaller_reals(f64v a, f64v b) { return _mm256_min_pd(a, b); }
static inline f64v larger_reals(f64v a, f64v b) { return _mm256_max_pd(a, b); }

static inline void store_real_columns(const f64v rows[4], double *const columns[REAL_LANES],
                                      size_t at) {
    f64v a = even_reals(rows[0], rows[1]), b = even_reals(rows[2], rows[3]);
    f64v c = odd_reals(rows[0], rows[1]), d = odd_reals(rows[2], rows[3]);
    store_reals(columns[0] + at, _mm256_permute2f128_pd(a, b, 0x20));
    store_reals(columns[1] + at, _mm256_permute2f128_pd(c, d, 0x20));
    store_reals(columns[2] + at, _mm256_permute2f128_pd(a, b, 0x31));
    store_reals(columns[3] + at, _mm256_permute2f128_pd(c, d, 0x31));
}

static inline u8v join_nibbles(u8v a, u8v b) {
    const __m256i weights = _mm256_set1_epi16(1 << 8 | 16);
    __m256i packed = _mm256_packus_epi16(_mm256_maddubs_epi16((__m256i)a, weights),
                                         _mm256_maddubs_epi16((__m256i)b, weights));
    return (u8v)_mm256_permute4x64_epi64(packed, _MM_SHUFFLE(3, 1, 2, 0));
}

static inline u8v reverse_each_8_bytes(u8v bytes) {
    const long long low = 0x0001020304050607, high = 0x08090A0B0C0D0E0F;
    return (u8v)_mm256_shuffle_epi8((__m256i)bytes, _mm256_setr_epi64x(low, high, low, high));
}

static inline u16v top_halves(u32v a, u32v b) {
    return (u16v)_mm256_blend_epi16((__m256i)(a >> 16), (__m256i)b, 0xAA);
}

static inline u8v ones_in_bytes(u32v words, u32v mask) {
    const __m256i ones_in =
        _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
    u32v low_mask = mask & 0x0F0F0F0F, high_mask = mask >> 4 & 0x0F0F0F0F;
    return (u8v)_mm256_shuffle_epi8(ones_in, (__m256i)(words & low_mask)) +
           (u8v)_mm256_shuffle_epi8(ones_in, (__m256i)(words >> 4 & high_mask));
}

static inline u32v add_word_bytes(u8v bytes) {
    __m256i halves = _mm256_maddubs_epi16((__m256i)bytes, _mm256_set1_epi8(1));
    return (u32v)_mm256_madd_epi16(halves, _mm256_set1_epi16(1));
}
